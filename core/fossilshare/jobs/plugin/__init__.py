"""Listing plugins, and starting a new one."""
