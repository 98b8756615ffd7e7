"""The methods that search for a plan, each with the features that it supports."""
