"""Grasps, motion, safety and physics."""
