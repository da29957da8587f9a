"""What a report does with logs and with measurements at the stack."""
