"""The look-ahead: frames go in, and a `PicturePlan` for each comes out, in coding order."""
