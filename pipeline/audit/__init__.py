"""Questions about published figures."""
