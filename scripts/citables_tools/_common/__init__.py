"""What several jobs share: numbers as text, lists as people type them, and progress."""
