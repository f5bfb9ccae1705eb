"""What a robot makes of its lidar's scans."""
