"""What one cell can say: numbers, dates, durations and links."""
