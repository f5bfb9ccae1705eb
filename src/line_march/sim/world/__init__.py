"""What surrounds the robots' programs in a simulation: wheels and sensors."""
