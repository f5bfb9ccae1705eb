from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

pytest.importorskip("rclpy", reason="needs ROS 2")

from bringup.stock import CLASSIC_MODEL, HARMONIC_MODEL, install_burger, sdf_warning
from line_march_bringup.backends import choose_backend
from line_march_bringup.backends.backend import Staging
from line_march_bringup.backends.classic import Classic
from line_march_bringup.backends.harmonic import Harmonic
from line_march_bringup.world import GazeboWorld
from line_march_ros.runtime.isolation import claim_domain, private_domain

from line_march.errors import InputError
from line_march.scenario import load_scenario, with_key

FLOOR = Path(__file__).parents[2] / "worlds" / "floor.sdf"
TEN = load_scenario("turtlebot3")


@pytest.fixture
def build(tmp_path):
    """Give the saved world, the bridge's rows by their Gazebo topic, and the programs."""

    def build(scenario, source=FLOOR, model=HARMONIC_MODEL, **staging):
        install_burger(tmp_path, model)
        backend = Harmonic(Staging(scenario, tmp_path, **staging))
        world = GazeboWorld(source, backend)
        world.save(tmp_path / "made.sdf")
        programs = {each.name: each for each in backend.programs(tmp_path / "made.sdf", world.step)}
        rows = yaml.safe_load(Path(programs["bridge"].parameters["config_file"]).read_text())
        made = ElementTree.parse(tmp_path / "made.sdf").find("world")
        return made, {row["gz_topic_name"]: row for row in rows}, programs

    return build


def senders(world, topic):
    plugins = world.findall(f"model/plugin[odom_topic='{topic}']")
    return [each.get("filename") for each in plugins]


def test_each_robot_reports_its_true_pose_through_one_bridge(build, tmp_path):
    world, bridged, programs = build(TEN, speed=2.5)
    assert list(programs) == ["gzserver", "bridge", "clock_node"]
    assert senders(world, "/tb7/odom") == ["gz-sim-odometry-publisher-system"]
    assert bridged["/tb7/cmd_vel"]["ros_type_name"] == "geometry_msgs/msg/TwistStamped"
    assert len(bridged) == 2 * (10 + 1) + 2
    assert not world.findall(".//sensor") + world.findall(".//uri")
    assert world.findtext("physics/real_time_factor") == "2.5"
    assert programs["clock_node"].parameters == pytest.approx({"interval": 0.045, "begin": 0.3})
    assert "<gz:policies>" in (tmp_path / "made.sdf").read_text()


@pytest.mark.parametrize(("name", "valid"), [("lab", "lab"), ("2nd floor-é", "_2nd_floor__")])
def test_bridge_offers_the_pause_of_a_world_under_a_name_that_ros_allows(
    build, tmp_path, name, valid
):
    source = tmp_path / "own.sdf"
    source.write_text(f'<sdf version="1.8"><world name="{name}"/></sdf>', encoding="utf-8")
    world, _, programs = build(TEN, source)
    assert world.get("name") == valid
    assert f"/world/{valid}/control@ros_gz_interfaces/srv/ControlWorld" in programs["bridge"].words


def test_with_encoders_the_drive_sends_odometry_and_tf_and_the_lidars_have_own_topics(build):
    world, bridged, _ = build(TEN, encoders=True, lidar=True, render_engine="ogre")
    assert senders(world, "/tb2/odom") == ["gz-sim-diff-drive-system"]
    assert senders(world, "/tb2/ground_truth") == ["gz-sim-odometry-publisher-system"]
    assert len(world.findall("model/plugin[tf_topic='/tf']")) == 10
    scans = [each.text for each in world.iterfind("model/link/sensor/topic")]
    assert len(set(scans) & set(bridged)) == 10
    assert world.findtext("plugin/render_engine") == "ogre"


@pytest.mark.parametrize(
    ("lidar", "engine", "advice"),
    [(True, "ogre2", "render_engine:=ogre,"), (True, "ogre", "xvfb-run"), (False, "ogre2", "")],
)
def test_a_crash_is_put_down_to_the_render_engine_only_if_one_runs(build, lidar, engine, advice):
    hint = build(TEN, lidar=lidar, render_engine=engine)[2]["gzserver"].crash_hint
    assert advice in hint
    assert bool(hint) == lidar


def test_lidars_keep_their_frames_and_the_parsers_warning_about_them_is_hidden(build):
    world, _, programs = build(TEN, lidar=True)
    assert world.findtext("model[@name='tb2']/link/sensor/gz_frame_id") == "tb2/base_scan"
    words = programs["gzserver"].harmless_warning
    assert words in sdf_warning("gz_frame_id")
    assert words not in sdf_warning("update_rat")


def test_obstacles_pass_through_walls_and_each_other_but_not_through_robots(build):
    carts = [{"name": f"cart{n}", "position": [6 + n, 4.5], "radius": 0.1} for n in range(2)]
    world, _, _ = build(with_key(load_scenario("office"), "obstacles", carts))
    names = ("cart0", "cart1", "line_march.walls")
    masks = [int(world.findtext(f"model[@name='{name}']//collide_bitmask")) for name in names]
    assert not masks[0] & masks[1]
    assert not (masks[0] | masks[1]) & masks[2]
    assert all(mask & 0xFF for mask in masks)


def test_legs_touch_their_own_floor_and_neither_robots_nor_each_other(build):
    world, _, _ = build(load_scenario("office_busy"))
    masks = {
        model.get("name"): int(model.findtext(".//collide_bitmask", "255"))
        for model in world.findall("model")
    }
    legs = [name for name in masks if name.startswith("line_march_leg")]
    assert len(legs) == 6
    for leg in legs:
        touched = {name for name, mask in masks.items() if mask & masks[leg]}
        assert touched == {leg, "line_march.floor_for_legs"}


def test_a_worlds_own_system_is_not_loaded_twice(build, tmp_path):
    own = tmp_path / "own.sdf"
    own.write_text("<sdf><world><plugin name='ignition::gazebo::systems::Physics'/></world></sdf>")
    world, _, programs = build(TEN, own, gui=True)
    names = [each.get("name").rpartition(":")[2] for each in world.findall("plugin")]
    assert names == ["Physics", "UserCommands", "SceneBroadcaster"]
    assert not programs["window"].is_needed


def test_models_for_the_other_gazebo_are_refused(build):
    with pytest.raises(InputError, match="which Gazebo Harmonic needs"):
        build(TEN, model=CLASSIC_MODEL)


def test_gazebo_stays_on_loopback_in_a_partition_of_its_ros_domain(build, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "42")
    programs = build(TEN)[2]
    for name in ("gzserver", "bridge"):
        environment = programs[name].environment
        assert (environment["GZ_PARTITION"], environment["GZ_IP"]) == ("line_march_42", "127.0.0.1")


def test_a_domain_holds_one_simulation_at_a_time():
    with private_domain():
        with claim_domain():
            with pytest.raises(InputError, match="another simulation runs in ROS domain"):
                claim_domain()
            with private_domain():
                claim_domain().close()
        claim_domain().close()


def test_the_installed_gazebo_is_chosen_unless_one_is_named():
    both = {*Classic.packages, *Harmonic.packages}
    assert choose_backend("auto", Harmonic.packages) is Harmonic
    assert choose_backend("auto", both) is Classic
    assert choose_backend("harmonic", both) is Harmonic
    with pytest.raises(InputError, match=r"Gazebo 11 needs gazebo_ros, gazebo_plugins\. "):
        choose_backend("classic", Harmonic.packages)
    with pytest.raises(InputError, match=r"Gazebo 11 needs .*; Gazebo Harmonic needs ros_gz_sim"):
        choose_backend("auto", ())
