"""Sensor gloves: their wire formats, their calibration, and labels made from them."""
