"""What is said, in both languages: sentences, warnings, labels and tables."""
