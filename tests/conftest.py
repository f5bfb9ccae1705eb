import contextlib

# The Gazebo tests run under ROS's own Python, which may have no Hypothesis.
with contextlib.suppress(ImportError):
    from hypothesis import settings

    settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50)
    settings.load_profile("seeded")
