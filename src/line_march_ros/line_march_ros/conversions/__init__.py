"""Core types to messages, and back. Only these modules know how a message packs them."""
