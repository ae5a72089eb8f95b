"""What a game needs to draw itself: scenes, and the shapes in them."""
