"""What a user can ask for. Each job has its function, its logic and its views in one place."""
