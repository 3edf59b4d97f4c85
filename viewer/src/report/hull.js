// Draws the hull with a depth buffer on a plain canvas, so that it needs no GPU.
// The hull is one unit in size, about the origin, with z up and its bow towards +x.
"use strict";

for (const box of document.querySelectorAll(".turntable")) turntable(box);

function turntable(box) {
  const TOPSIDES = [226, 235, 244], BOTTOM = [150, 190, 214], INSIDE = [226, 198, 150];
  // Degrees to starboard of the bow, and above the horizon.
  const VIEWS = { f: [58, 16], x: [0, 0], y: [90, 0], z: [90, -90] };
  const MOST_ZOOM = 30;
  // How far behind the coarse skin a line on the true one may lie.
  const SLACK = 0.003;

  const canvas = box.querySelector("canvas"), context = canvas.getContext("2d");
  const unit = Number(canvas.dataset.unit);
  // Six numbers each: the place and the normal.
  let vertices = Array.from(unpacked(canvas.dataset.vertices), (part) => part / unit);
  let triangles = Array.from(unpacked(canvas.dataset.triangles));
  if ("half" in canvas.dataset) {
    triangles = triangles.concat(triangles.map((corner) => corner + vertices.length / 6).reverse());
    vertices = vertices.concat(vertices.map((part, at) => (at % 3 === 1 ? -part : part)));
  }
  const water = box.querySelector("[data-waterline]");
  const layers = [...box.querySelectorAll("[data-lines]")].map((owner) => ({
    owner,
    colour: owner.dataset.colour.split(" ").map(Number),
    corners: unpacked(owner.dataset.lines),
    labels: owner === canvas ? [] : [...owner.parentNode.querySelectorAll("data")],
  }));
  // `fit` and `shift` are in widths of the canvas.
  const view = { azimuth: 0, elevation: 0, zoom: 1, fit: 1, shift: [0, 0] };
  let image, depths, frame, rest;

  function unpacked(text) {
    const bytes = new DataView(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
    return Int16Array.from({ length: bytes.byteLength / 2 }, (_, at) => bytes.getInt16(2 * at, true));
  }

  // From the hull's directions to right, down and towards the eye.
  function turning() {
    const [a, e] = [view.azimuth, view.elevation].map((degrees) => (degrees * Math.PI) / 180);
    const [sa, ca, se, ce] = [Math.sin(a), Math.cos(a), Math.sin(e), Math.cos(e)];
    return (x, y, z) => [sa * x + ca * y, se * (ca * x - sa * y) - ce * z, ce * (ca * x - sa * y) + se * z];
  }

  function look(angles) {
    [view.azimuth, view.elevation] = angles;
    const turn = turning(), low = [Infinity, Infinity], high = [-Infinity, -Infinity];
    for (let at = 0; at < vertices.length; at += 6) {
      const seen = turn(vertices[at], vertices[at + 1], vertices[at + 2]);
      for (const axis of [0, 1]) {
        low[axis] = Math.min(low[axis], seen[axis]);
        high[axis] = Math.max(high[axis], seen[axis]);
      }
    }
    const tallness = canvas.clientHeight / canvas.clientWidth || 0.4;
    view.fit = 0.9 / Math.max(high[0] - low[0], (high[1] - low[1]) / tallness, 0.01);
    view.shift = [0, 1].map((axis) => (-view.fit * (low[axis] + high[axis])) / 2);
    view.zoom = 1;
  }

  // Zooms about a point, which is measured from the middle.
  function zoom(factor, about = [0, 0]) {
    const gain = Math.min(Math.max(view.zoom * factor, 0.25), MOST_ZOOM) / view.zoom;
    view.zoom *= gain;
    view.shift = view.shift.map((part, axis) => about[axis] + (part - about[axis]) * gain);
  }

  function orbit(across, down) {
    view.azimuth += across;
    view.elevation = Math.min(Math.max(view.elevation + down, -90), 90);
  }

  function move(across, down) {
    view.shift = [view.shift[0] + across, view.shift[1] + down];
  }

  // Draws with this many pixels to each of the page's.
  function draw(density) {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * density));
    if (!width || !height) return;
    if (image?.width !== width || image.height !== height) {
      [canvas.width, canvas.height] = [width, height];
      [image, depths] = [context.createImageData(width, height), new Float32Array(width * height)];
    }
    image.data.fill(255);
    depths.fill(-Infinity);
    const turn = turning(), scale = view.fit * view.zoom * width;
    const project = (x, y, z) => {
      const [right, down, near] = turn(x, y, z);
      return [width * (0.5 + view.shift[0]) + scale * right, height / 2 + width * view.shift[1] + scale * down, near];
    };
    drawSkin(turn, project);
    const shown = layers.filter(({ owner }) => owner === canvas || owner.checked);
    const place = (numbers, at) => project(numbers[at] / unit, numbers[at + 1] / unit, numbers[at + 2] / unit);
    const slack = SLACK + (2 * density) / scale;
    for (const { corners, colour } of shown) {
      for (let at = 4; at < corners.length; at += 4) {
        if (corners[at + 3]) drawLine(place(corners, at - 4), place(corners, at), colour, Math.round(density), slack);
      }
    }
    context.putImageData(image, 0, 0);
    const taken = [];
    for (const { labels, colour } of shown.reverse()) {
      for (const label of labels) {
        const [x, y, near] = place(label.value.split(" ").map(Number), 0);
        const isSeen = x >= 0 && x < width && near + 2 * slack >= depths[Math.floor(y) * width + Math.floor(x)];
        if (isSeen) drawLabel(label.textContent, x, y, colour, density, taken);
      }
    }
  }

  function drawSkin(turn, project) {
    const points = [], waterline = water?.checked ? Number(water.dataset.waterline) : -Infinity;
    for (let at = 0; at < vertices.length; at += 6) {
      const [x, y, near] = project(vertices[at], vertices[at + 1], vertices[at + 2]);
      const [right, down, facing] = turn(vertices[at + 3], vertices[at + 4], vertices[at + 5]);
      // A lamp over the reader's left shoulder.
      points.push({ x, y, near, light: 0.84 * facing - 0.3 * right - 0.45 * down, dry: vertices[at + 2] - waterline });
    }
    for (let at = 0; at < triangles.length; at += 3) {
      drawTriangle(points[triangles[at]], points[triangles[at + 1]], points[triangles[at + 2]]);
    }
  }

  function drawTriangle(a, b, c) {
    const { width, height, data } = image;
    const [bx, by, cx, cy] = [b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y], area = bx * cy - by * cx;
    if (Math.abs(area) < 1e-9) return;
    const side = area < 0 ? 1 : -1, bottom = Math.min(Math.max(a.y, b.y, c.y), height - 1);
    for (let y = Math.max(Math.ceil(Math.min(a.y, b.y, c.y)), 0); y <= bottom; y++) {
      // The weights of b and c are linear along the row, which is inside where none is negative.
      const u0 = (-a.x * cy - (y - a.y) * cx) / area, v0 = ((y - a.y) * bx + a.x * by) / area;
      const du = cy / area, dv = -by / area;
      let from = 0, to = width - 1;
      for (let edge = 0; edge < 3; edge++) {
        const start = 1e-6 + (edge === 0 ? u0 : edge === 1 ? v0 : 1 - u0 - v0);
        const slope = edge === 0 ? du : edge === 1 ? dv : -du - dv;
        if (slope > 0) from = Math.max(from, -start / slope);
        else if (slope < 0) to = Math.min(to, -start / slope);
      }
      for (let x = Math.ceil(from); x <= to; x++) {
        const u = u0 + du * x, v = v0 + dv * x, w = 1 - u - v, pixel = y * width + x;
        const near = w * a.near + u * b.near + v * c.near;
        if (near <= depths[pixel]) continue;
        depths[pixel] = near;
        const light = 0.7 + 0.3 * side * (w * a.light + u * b.light + v * c.light);
        const paint = side < 0 ? INSIDE : w * a.dry + u * b.dry + v * c.dry < 0 ? BOTTOM : TOPSIDES;
        for (let part = 0; part < 3; part++) data[4 * pixel + part] = paint[part] * light;
      }
    }
  }

  function drawLine([x0, y0, near0], [x1, y1, near1], colour, pen, slack) {
    const { width, height, data } = image;
    const steps = Math.ceil(Math.max(Math.abs(x1 - x0), Math.abs(y1 - y0), 1));
    for (let step = 0; step <= steps; step++) {
      const share = step / steps;
      const x = Math.round(x0 + (x1 - x0) * share), y = Math.round(y0 + (y1 - y0) * share);
      if (x < 0 || y < 0 || x + pen > width || y + pen > height) continue;
      if (near0 + (near1 - near0) * share + slack < depths[y * width + x]) continue;
      for (let dot = 0; dot < pen * pen; dot++) {
        data.set(colour, 4 * ((y + Math.floor(dot / pen)) * width + x + (dot % pen)));
      }
    }
  }

  // A dot with its words above it, unless it would crowd others. Zooming in makes room for more.
  function drawLabel(words, x, y, colour, density, taken) {
    const size = 12 * density;
    Object.assign(context, { font: `${size}px sans-serif`, textAlign: "center", lineJoin: "round" });
    Object.assign(context, { fillStyle: `rgb(${colour})`, strokeStyle: "#fff", lineWidth: 3 * density });
    const half = context.measureText(words).width / 2 + size / 2;
    if (taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 2.5 * size)) return;
    taken.push({ x, y, half });
    context.fillRect(x - 2 * density, y - 2 * density, 4 * density, 4 * density);
    context.strokeText(words, x, y - size / 2);
    context.fillText(words, x, y - size / 2);
  }

  // Quickly now, and finely once the hull is at rest.
  function redraw() {
    cancelAnimationFrame(frame);
    clearTimeout(rest);
    frame = requestAnimationFrame(() => {
      draw(1);
      rest = setTimeout(draw, 150, 2);
    });
  }

  function press(key, isShifted) {
    const arrow = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] }[key];
    if (arrow && isShifted) move(arrow[0] / 20, arrow[1] / 20);
    else if (arrow) orbit(10 * arrow[0], 10 * arrow[1]);
    else if (key === "+" || key === "=" || key === "-") zoom(key === "-" ? 0.8 : 1.25);
    else if (VIEWS[key]) look(VIEWS[key]);
    else return false;
    redraw();
    return true;
  }

  function placeOf({ clientX, clientY }) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    return [(clientX - left) / width - 0.5, (clientY - top - height / 2) / width];
  }

  const pointers = new Map();
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointermove = (event) => {
    const before = pointers.get(event.pointerId), now = placeOf(event);
    if (!before) return;
    const other = [...pointers.values()].find((place) => place !== before);
    const [across, down] = [now[0] - before[0], now[1] - before[1]];
    if (other) {
      const gap = (place) => Math.max(Math.hypot(place[0] - other[0], place[1] - other[1]), 0.01);
      move(across / 2, down / 2);
      zoom(gap(now) / gap(before), [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
    } else if (event.shiftKey || event.buttons > 1) move(across, down);
    else orbit(240 * across, 240 * down);
    pointers.set(event.pointerId, now);
    redraw();
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onwheel = (event) => {
    // With the whole hull in sight, the reader is scrolling past it.
    if (event.deltaY > 0 && view.zoom <= 1 && !event.ctrlKey) return;
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), placeOf(event));
    redraw();
  };
  canvas.onkeydown = (event) => {
    const isOurs = !(event.ctrlKey || event.metaKey || event.altKey);
    if (isOurs && press(event.key.toLowerCase(), event.shiftKey)) event.preventDefault();
  };
  box.onclick = ({ target }) => target.dataset.key && press(target.dataset.key);
  box.onchange = redraw;

  box.hidden = false;
  look(VIEWS.f);
  draw(2);
  new ResizeObserver(redraw).observe(canvas);
}

// For browsers whose style sheets cannot unfold things on paper.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const one of folded) one.open = true;
  addEventListener("afterprint", () => folded.forEach((one) => (one.open = false)), { once: true });
});
