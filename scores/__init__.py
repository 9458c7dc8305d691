"""The bundled songs."""
