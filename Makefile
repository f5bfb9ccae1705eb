# Every target sets up what it needs inside the checkout. A sourced ROS is preferred to the wheels.
PYTHON ?= python3
VENV ?= .venv$(if $(ROS_DISTRO),-$(ROS_DISTRO))
PREPARE = $(PYTHON) tools/prepare.py $(VENV)
WITHIN = tools/within $(VENV)
# A sourced ROS brings pytest plugins that were written for its own, older pytest.
PYTEST = python3 -m pytest -p no:launch_testing -p no:launch_ros $(PYTEST_FLAGS)
ORDINARY = --ignore tests/gazebo --ignore tests/network --ignore tests/ubuntu
# benchmarks/suite.py makes a table of what these tests print.
KEEP = --capture=tee-sys --junitxml runs/tests
RUN := runs/demo-$(shell date +%Y%m%d-%H%M%S)

.PHONY: help setup demo docs lint test test-fleet test-ubuntu test-gazebo test-network paper bench

help:
	@sed -n 's/^\([a-z-]*\):.*## /make \1\t/p' Makefile | expand -t 20

setup: ## set up the product, ROS 2 and the development tools
	@$(PREPARE) dev

demo: ## march ten TurtleBot3s on the ROS 2 nodes and write a report
	@$(PREPARE)
	@if [ -e $(VENV)/.has-ros ]; then \
		$(WITHIN) line-march run turtlebot3 --ros --jobs 2 --out $(RUN); \
	else \
		echo "No ROS 2 could be set up, so this is the ROS-free simulator."; \
		$(WITHIN) line-march run turtlebot3 --out $(RUN); \
	fi

docs: ## build the manual into build/docs; needs Python 3.11 or later
	@$(PREPARE) dev --ros none
	$(WITHIN) sphinx-build --fail-on-warning --fresh-env --quiet docs build/docs
	@echo "Manual: $(CURDIR)/build/docs/index.html"

lint: setup ## lint, and check formats, types and layers
	$(WITHIN) ruff check .
	$(WITHIN) ruff format --check .
	$(WITHIN) mypy src/line_march src/line_march_ros/line_march_ros \
		src/line_march_bringup/line_march_bringup tools/*.py
	$(WITHIN) lint-imports

# Tests that start a fleet of processes fill the cores by themselves, and so run one at a time.
test: lint ## lint, then run all tests but the four kinds below
	$(WITHIN) $(PYTEST) $(ORDINARY) -m "not ros" --numprocesses auto --dist loadfile
	$(WITHIN) $(PYTEST) $(ORDINARY) -m "ros and not fleet"

test-fleet: setup ## march fleets of separate processes through faults, routes and restarts
	$(WITHIN) $(PYTEST) $(ORDINARY) -m fleet

test-ubuntu: setup ## run every command on Python 3.10 and the libraries of Ubuntu 22.04
	$(WITHIN) python tools/prepare_ubuntu.py
	$(WITHIN) $(PYTEST) tests/ubuntu --numprocesses auto

test-gazebo: ## run the launch files in the Gazebo of a sourced ROS 2; needs turtlebot3_gazebo
	@[ -n "$(ROS_DISTRO)" ] || { echo "Source ROS 2 Humble or Jazzy first: see docs/gazebo.md."; exit 2; }
	colcon build
	. install/local_setup.sh && PYTHONPATH="$(CURDIR)/tests:$$PYTHONPATH" \
		$(PYTEST) --confcutdir tests/gazebo $(KEEP)/gazebo.xml tests/gazebo

test-network: ## run the fleet over a lossy, split network; needs root, iproute2 and nftables
	@$(PREPARE) dev --ros required
	$(WITHIN) $(PYTEST) $(KEEP)/lossy.xml tests/network/test_lossy_network.py
	$(WITHIN) $(PYTEST) $(KEEP)/unattended.xml tests/network/test_unattended_robot.py
	$(WITHIN) $(PYTEST) $(KEEP)/discovery.xml tests/network/test_discovery_server.py

paper: ## draw the paper's figures into runs/paper
	@$(PREPARE) --ros none
	$(WITHIN) python tools/paper_figures.py

bench: ## time the simulator beside ir-sim, and on maps
	@$(PREPARE) bench --ros none
	$(WITHIN) python benchmarks/speed.py
	PYTHONPATH=src/line_march_ros $(WITHIN) python benchmarks/maps.py $(MAPS)
