"""Finds the positions of places that the tables give by city, state, country or postcode."""
