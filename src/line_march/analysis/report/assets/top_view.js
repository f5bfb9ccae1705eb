// Draws one run from above, at any time.

const VIEW_MARGIN = { l: 54, r: 6, t: 4, b: 38 };
const VIEW_CONFIG = {
  displayModeBar: false,
  doubleClick: false,
  showAxisDragHandles: false,
  showTips: false,
};
const LEAST_PIXELS = 2.5; // a robot's radius on the screen, so that a large fleet stays visible
const TRAIL_POINTS = 40;
const MOST_DETAILED = 150; // with more robots in view, trails, links and names are mere clutter

// Plotly throws at a width of zero, which a hidden frame or a collapsed window has.
const widthOf = (element) => Math.max(220, element.clientWidth);

function decode(text, Type) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new Type(bytes.buffer);
}

// Many outlines in one Plotly trace: a trace for each would be slow.
class Outlines {
  x = [];
  y = [];

  add(points) {
    for (const [x, y] of points) {
      this.x.push(x);
      this.y.push(y);
    }
    this.x.push(null);
    this.y.push(null);
  }

  // Adds points given in a frame with this origin, angle and scale.
  place({ x, y }, angle, scale, points) {
    const cos = scale * Math.cos(angle);
    const sin = scale * Math.sin(angle);
    this.add(points.map(([u, v]) => [x + u * cos - v * sin, y + u * sin + v * cos]));
  }

  disc(centre, radius, pixel) {
    const corners = Math.min(72, Math.max(6, Math.round((2 * radius) / pixel)));
    const angles = Array.from({ length: corners + 1 }, (_, i) => (2 * Math.PI * i) / corners);
    this.place(centre, 0, radius, angles.map((angle) => [Math.cos(angle), Math.sin(angle)]));
  }

  trace(name, color, width, fillcolor) {
    const fill = fillcolor ? "toself" : "none";
    const line = { color, width, simplify: false };
    const mode = width > 0 ? "lines" : "none";
    return { name, x: this.x, y: this.y, mode, hoverinfo: "skip", line, fill, fillcolor };
  }
}

class TopView {
  constructor(element, scene, page) {
    this.plot = element.querySelector(".top-view");
    this.state = element.querySelector(".state");
    this.page = page;
    this.scene = scene;
    this.time = decode(scene.time, Float64Array);
    this.leader = decode(scene.leader, Int32Array);
    this.look = decode(scene.look, Uint8Array);
    for (const key of ["x", "y", "heading", "obstacleX", "obstacleY", "personPlaces", "camera"]) {
      this[key] = decode(scene[key], Float32Array);
    }
    this.routes = scene.routes.map((text) => decode(text, Float32Array));
    this.routeInForce = decode(scene.routeInForce, Int32Array);
    this.centre = null;
    this.fit = null; // metres a pixel before zooming
  }

  frameAt(time) {
    let [low, high] = [0, this.time.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.time[middle] <= time) low = middle;
      else high = middle;
    }
    return time - this.time[low] <= this.time[high] - time ? low : high;
  }

  robot(frame, index) {
    const cell = frame * this.scene.names.length + index;
    const [east, north] = this.scene.origin;
    return {
      x: this.x[cell] + east,
      y: this.y[cell] + north,
      heading: this.heading[cell],
      leader: this.leader[cell],
      look: this.look[cell],
      radius: this.scene.radii[index],
      name: this.scene.names[index],
      index,
    };
  }

  obstacles(frame) {
    const { obstacles, origin } = this.scene;
    return obstacles.map((obstacle, index) => ({
      ...obstacle,
      x: this.obstacleX[frame * obstacles.length + index] + origin[0],
      y: this.obstacleY[frame * obstacles.length + index] + origin[1],
    }));
  }

  people(frame) {
    const { people, personRadius, origin } = this.scene;
    return people.map((name, index) => ({
      name,
      radius: personRadius,
      x: this.personPlaces[2 * (frame * people.length + index)] + origin[0],
      y: this.personPlaces[2 * (frame * people.length + index) + 1] + origin[1],
    }));
  }

  // Moves the camera. `follow` is "fleet", "whole", "fixed" or a robot's index.
  aim(frame, follow, width, height) {
    if (follow === "whole") {
      const [x, y, halfWidth, halfHeight] = this.scene.overview;
      this.centre = { x, y };
      this.fit = 2 * Math.max(halfWidth / width, halfHeight / height);
      return;
    }
    const [x, y, halfWidth, halfHeight] = this.camera.subarray(4 * frame, 4 * frame + 4);
    if (follow === "fleet" || !this.centre) {
      this.centre = { x: x + this.scene.origin[0], y: y + this.scene.origin[1] };
      this.fit = 2 * Math.max(halfWidth / width, halfHeight / height);
    }
    if (follow === "fleet" || follow === "fixed") return;
    const robot = this.robot(frame, Number(follow));
    if (Number.isFinite(robot.x + robot.y)) this.centre = robot;
    this.fit = (7 * this.scene.spacing) / Math.min(width, height);
  }

  // Keeps the place that the reader has dragged into view.
  hold() {
    const middle = ({ range }) => (range[0] + range[1]) / 2;
    this.centre = { x: middle(this.plot.layout.xaxis), y: middle(this.plot.layout.yaxis) };
  }

  draw(time, follow, zoom) {
    const frame = this.frameAt(time);
    const size = { width: widthOf(this.plot), height: Math.max(220, this.plot.clientHeight) };
    const width = size.width - VIEW_MARGIN.l - VIEW_MARGIN.r;
    const height = size.height - VIEW_MARGIN.t - VIEW_MARGIN.b;
    this.aim(frame, follow, width, height);
    const pixel = this.fit / zoom;
    const [reachX, reachY] = [(width * pixel) / 2, (height * pixel) / 2];
    const inView = ({ x, y, radius }) =>
      Math.abs(x - this.centre.x) < reachX + radius && Math.abs(y - this.centre.y) < reachY + radius;
    const robots = this.scene.names.map((_, index) => this.robot(frame, index)).filter(inView);
    const obstacles = this.obstacles(frame).filter(inView);

    const { colours, font } = this.page;
    const axis = (text, centre, reach) => ({
      title: { text, standoff: 4 },
      range: [centre - reach, centre + reach],
      gridcolor: this.scene.floor.images ? colours["floor-grid"] : colours.grid,
      linecolor: colours.grid,
      mirror: true,
      tickangle: 0,
      zeroline: false,
      exponentformat: "none",
    });
    const detailed = robots.length <= MOST_DETAILED ? robots : [];
    const traces = [
      ...this.route(frame, pixel),
      this.trails(frame, detailed),
      this.links(frame, detailed, pixel),
      ...this.obstacleTraces(obstacles, pixel),
      ...this.personTraces(this.people(frame).filter(inView), pixel),
      ...this.bodies(robots, pixel),
      this.labels(detailed, pixel),
    ].filter(({ x }) => x.length > 0);
    const layout = {
      ...size,
      ...this.scene.floor,
      font,
      margin: { ...VIEW_MARGIN, autoexpand: false },
      showlegend: false,
      dragmode: "pan",
      hovermode: "closest",
      xaxis: axis("x (m)", this.centre.x, reachX),
      yaxis: axis("y (m)", this.centre.y, reachY),
    };
    Plotly.react(this.plot, traces, layout, VIEW_CONFIG);

    this.showState(time);
  }

  showState(time) {
    this.state.hidden = !this.scene.inLine;
    if (this.state.hidden) return;
    const inLine = this.scene.inLine.some(([start, end]) => start <= time && time <= end + 1e-9);
    const halted = time > (this.scene.halt ?? Infinity);
    this.state.textContent = inLine ? "In line" : halted ? "Halt" : "Not in line";
    this.state.classList.toggle("met", inLine);
  }

  route(frame, pixel) {
    const corners = this.routes[this.routeInForce[frame]];
    if (!corners) return [];
    const [east, north] = this.scene.origin;
    const points = [];
    for (let i = 0; i < corners.length; i += 2) points.push([corners[i] + east, corners[i + 1] + north]);
    const [way, end] = [new Outlines(), new Outlines()];
    way.add(points);
    end.disc({ x: points.at(-1)[0], y: points.at(-1)[1] }, 7 * pixel, pixel);
    const dashed = way.trace("route", this.page.colours.route, 1.5);
    dashed.line.dash = "6px,5px";
    return [dashed, end.trace("end of the route", this.page.colours.route, 2)];
  }

  trails(frame, robots) {
    const trails = new Outlines();
    const first = this.frameAt(this.time[frame] - this.scene.trailSeconds);
    // Whole multiples of the stride, so that a trail does not shimmer as it grows.
    const stride = Math.max(1, Math.ceil((frame - first) / TRAIL_POINTS));
    const frames = [];
    for (let row = first - (first % stride); row < frame; row += stride) frames.push(row);
    for (const { index } of robots) {
      trails.add([...frames, frame].map((row) => this.robot(row, index)).map(({ x, y }) => [x, y]));
    }
    return trails.trace("trails", this.page.colours.trail, 1.5);
  }

  obstacleTraces(obstacles, pixel) {
    const { colours } = this.page;
    const discs = new Outlines();
    for (const obstacle of obstacles) discs.disc(obstacle, obstacle.radius, pixel);
    const named = obstacles.filter(({ radius }) => radius > 10 * pixel);
    return [
      discs.trace("obstacles", colours.obstacle, 1.5, colours["pale-obstacle"]),
      {
        name: "obstacle names",
        x: named.map(({ x }) => x),
        y: named.map(({ y }) => y),
        text: named.map(({ name }) => name),
        mode: "text",
        hoverinfo: "skip",
        textfont: { color: colours.ink },
      },
    ];
  }

  personTraces(people, pixel) {
    const discs = new Outlines();
    for (const person of people) discs.disc(person, person.radius, pixel);
    return [
      discs.trace("people", this.page.colours.person, 0, this.page.colours.person),
      {
        name: "people's names",
        x: people.map(({ x }) => x),
        y: people.map(({ y }) => y),
        hovertext: people.map(({ name }) => name),
        hoverinfo: "text",
        mode: "markers",
        marker: { opacity: 0 },
      },
    ];
  }

  links(frame, robots, pixel) {
    const links = new Outlines();
    for (const robot of robots.filter(({ leader }) => leader >= 0)) {
      const leader = this.robot(frame, robot.leader);
      const [east, north] = [leader.x - robot.x, leader.y - robot.y];
      const length = Math.hypot(east, north);
      if (!(length > 4 * pixel)) continue;
      links.add([[robot.x, robot.y], [leader.x, leader.y]]);
      if (length - robot.radius - leader.radius < 10 * pixel) continue;
      const middle = { x: robot.x + east / 2, y: robot.y + north / 2 };
      links.place(middle, Math.atan2(north, east), pixel, [[-3, 3.5], [3, 0], [-3, -3.5]]);
    }
    return links.trace("links", this.page.colours.muted, 1.2);
  }

  bodies(robots, pixel) {
    const { looks, failedLook } = this.page;
    const discs = looks.map(() => new Outlines());
    const [darts, crosses] = [new Outlines(), new Outlines()];
    for (const robot of robots) {
      const radius = Math.max(robot.radius, LEAST_PIXELS * pixel);
      discs[robot.look].disc(robot, radius, pixel);
      if (radius < 4 * pixel) continue;
      if (robot.look === failedLook) {
        crosses.place(robot, 0, 0.45 * radius, [[-1, -1], [1, 1], [0, 0], [-1, 1], [1, -1]]);
      } else if (Number.isFinite(robot.heading)) {
        darts.place(robot, robot.heading, radius, this.page.dart);
      }
    }
    return [
      ...looks.map(([name, colour], look) => discs[look].trace(name, colour, 0, colour)),
      darts.trace("headings", "white", 0, "white"),
      crosses.trace("crosses", "white", 2),
    ];
  }

  labels(robots, pixel) {
    const { direction, spacing } = this.scene;
    // Beside the line, and only where the names have room.
    const isLevel = ([east, north]) => Math.abs(east) > 2 * Math.abs(north);
    const above = ({ heading }) => isLevel(direction ?? [Math.cos(heading), Math.sin(heading)]);
    const room = direction && !isLevel(direction) ? 11 : 26;
    const named = robots.length <= 60 && spacing > room * pixel;
    return {
      name: "robots",
      x: robots.map(({ x }) => x),
      y: robots.map(({ y }) => y),
      text: robots.map(({ name }) => name),
      hovertext: robots.map(({ name, look }) => `${name}: ${this.page.looks[look][0]}`),
      hovertemplate: "%{hovertext}<br>(%{x:.3f}, %{y:.3f}) m<extra></extra>",
      hoverlabel: { bgcolor: "white" },
      mode: named ? "markers+text" : "markers",
      marker: { opacity: 0, size: robots.map(({ radius }) => (1.7 * radius) / pixel) },
      textposition: robots.map((robot) => (above(robot) ? "top center" : "middle right")),
      textfont: { color: this.page.colours.ink },
    };
  }
}
