"""Positions are found here for places that the tables give by city, state, country or postcode."""
