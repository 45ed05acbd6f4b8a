"""What each picture shows, as a scene."""
