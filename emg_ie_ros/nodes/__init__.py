"""Thin ROS shells, and the only importer of rclpy and messages."""
