"""What users ask for, each written once for every host and front end."""
