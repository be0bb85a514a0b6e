"""The lesson: its steps, a tab's progress through them, and their controls."""
