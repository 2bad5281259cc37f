"""The state vectors of The OpenSky Network: aircraft, by their transponders' addresses."""

from ptgospa_cvx.io.formats.declaration import Declaration

OPENSKY = Declaration(
    "opensky",
    "OpenSky",
    header={"time": "time", "icao24": "id", "lat": "lat", "lon": "lon"},
    timestamps=True,
)
