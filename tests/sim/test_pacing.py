from line_march.sim.pacing import PATIENCE, Pacer


def two_nodes():
    pacer = Pacer(0.05)
    pacer.hear("tb1", 1.0)
    pacer.hear("tb2", 1.0)
    return pacer


def test_simulator_runs_while_nobody_has_spoken():
    assert not Pacer(0.05).must_pause(100.0, 0.0)


def test_simulator_stands_from_a_nodes_third_silent_tick_until_it_speaks():
    pacer = two_nodes()
    assert not pacer.must_pause(1.1, 0.0)
    pacer.hear("tb1", 1.15)
    assert pacer.must_pause(1.15, 0.1)
    assert pacer.must_pause(1.15, 1.0)
    pacer.hear("tb2", 1.15)
    assert not pacer.must_pause(1.15, 1.1)


def test_node_that_stays_silent_holds_the_simulator_up_once_and_again_after_it_is_back():
    pacer = two_nodes()
    pacer.hear("tb1", 2.0)
    assert pacer.must_pause(2.0, 10.0)
    assert pacer.must_pause(2.0, 9.9 + PATIENCE)
    assert not pacer.must_pause(2.0, 10.0 + PATIENCE)
    assert not pacer.must_pause(2.05, 10.1 + PATIENCE)
    pacer.hear("tb2", 2.05)
    pacer.hear("tb1", 3.0)
    assert pacer.must_pause(3.0, 20.0)
