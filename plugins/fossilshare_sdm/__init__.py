"""The selective dissolution method, by weight, calorific value and carbon."""
