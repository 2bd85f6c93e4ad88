"""What every layer uses: money, months, text, Spanish, findings and the disk."""
