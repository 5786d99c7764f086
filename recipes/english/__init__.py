"""What the workflow `english` does beyond the common steps."""
