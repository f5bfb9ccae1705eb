"""The simulator in the test's own process, which knows whether its bases hear the marchers.

DDS finds a peer from each side on its own. So a marcher can have found its base, and be ready,
a second before the base has found the marcher. If simulated time went on meanwhile, the robot
would count as stuck and lose its place in the line.
"""

from line_march_ros.nodes.sim_node import SimNode


class HostedSimulator(SimNode):
    def __init__(self, **options):
        self._commanded = set()
        super().__init__(paced=False, **options)

    def _on_command(self, robot, message):
        self._commanded.add(self.scenario.names[robot])
        super()._on_command(robot, message)

    def forget_commands(self, name):
        self._commanded.discard(name)

    def hears(self, name, guarded):
        """Say whether a base has had a command, and has found the guard, which sends none yet."""
        model = self.scenario.model_of(self.scenario.names.index(name))
        publishers = self.count_publishers(f"/{name}/{model.command_topic}")
        return name in self._commanded and publishers >= 1 + guarded
