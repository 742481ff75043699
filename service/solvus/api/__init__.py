"""The HTTP service: router, schema (where units become SI), domain, store, response."""
