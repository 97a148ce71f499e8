"""What a core can do with its next turn. Each strategy says what it supports."""
