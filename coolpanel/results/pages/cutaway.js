// Draws a scene of cutaway.py with a depth buffer on a plain canvas, so that it needs no graphics card and no library.
function cutaway(canvas, scene) {
  const faces = scene.meshes.flatMap(facesOf);
  const home = { turn: 0.95, tilt: 0.5, zoom: 1, x: 0, y: 0 };
  let view = { ...home }, waiting = 0, settling = 0;
  let seenLast = view, anchor = [0, 0];  // the last view that showed anything, and its point nearest the middle

  // Each face is its corners, its unit normal by Newell's method, and its solid's colour and copies.
  function facesOf({ part, rings, copies }) {
    const colour = scene.legend[part].match(/\w\w/g).map(hex => parseInt(hex, 16));
    const polygons = [rings[0], rings.at(-1)], n = rings[0].length;
    for (let r = 1; r < rings.length; r++)
      for (let i = 0; i < n; i += 3) {
        const corner = (ring, at) => rings[ring].slice(at % n, at % n + 3);
        polygons.push([...corner(r - 1, i), ...corner(r - 1, i + 3), ...corner(r, i + 3), ...corner(r, i)]);
      }
    return polygons.flatMap(p => {
      const normal = [0, 0, 0];
      for (let i = 0; i < p.length; i += 3)
        for (let k = 0, j = (i + 3) % p.length; k < 3; k++)
          normal[k] += (p[i + (k + 1) % 3] - p[j + (k + 1) % 3]) * (p[i + (k + 2) % 3] + p[j + (k + 2) % 3]);
      const size = Math.hypot(...normal);
      return size ? [{ corners: p, normal: normal.map(x => x / size), colour, copies }] : [];
    });
  }

  function draw(sharpness) {
    const width = canvas.width = Math.round(canvas.clientWidth * sharpness) || 1;
    const height = canvas.height = Math.round(0.7 * width);
    const image = new ImageData(width, height), pixels = new Uint32Array(image.data.buffer);
    const depth = new Float32Array(width * height).fill(-Infinity);
    const [c, s, ct, st] = [Math.cos(view.turn), Math.sin(view.turn), Math.cos(view.tilt), Math.sin(view.tilt)];
    const [long, wide, deep] = scene.half, reach = Math.hypot(long, wide);
    const scale = view.zoom * Math.min(0.5 * width / reach, 0.5 * height / (0.48 * reach + 0.88 * deep));
    // To the right, downward, and toward the eye.
    const seen = (x, y, z) => [c * x - s * y, -st * (s * x + c * y) - ct * z, st * z - ct * (s * x + c * y)];
    for (const { corners, normal, colour, copies } of faces) {
      const [nx, ny, nz] = seen(...normal);
      if (Math.abs(nz) < 1e-4) continue;
      const light = 0.7 + 0.4 * Math.sign(nz) * (0.25 * nx - 0.75 * ny + 0.3 * nz);
      const [r, g, b] = colour.map(x => Math.max(0, Math.min(255, x * light)));
      const shade = 255 << 24 | b << 16 | g << 8 | r, points = [];
      for (let i = 0; i < corners.length; i += 3) points.push(seen(corners[i], corners[i + 1], corners[i + 2]));
      for (const shift of copies) {
        const [dx, dy, dz] = seen(...shift), left = width * (0.5 + view.x), top = height / 2 + width * view.y;
        const placed = points.map(([x, y, z]) => [left + scale * (x + dx), top + scale * (y + dy), scale * (z + dz)]);
        fill(placed, -nx / nz, shade);
      }
    }
    let nearest = Infinity;
    for (let at = 0; at < pixels.length; at += 3) {
      if (!pixels[at]) continue;
      const x = at % width / width - 0.5, y = (Math.floor(at / width) - height / 2) / width;
      if (x * x + y * y < nearest) [nearest, anchor] = [x * x + y * y, [x - view.x, y - view.y].map(d => d / view.zoom)];
    }
    if (nearest === Infinity && view !== seenLast) { view = seenLast; return draw(sharpness); }
    seenLast = view;
    canvas.getContext("2d").putImageData(image, 0, 0);

    // By rows, between each pair of crossings of the outline, which may be concave.
    function fill(polygon, slope, shade) {
      const rows = new Map();
      polygon.forEach((a, i) => {
        const b = polygon[(i + 1) % polygon.length], last = Math.min(Math.max(a[1], b[1]), height);
        for (let y = Math.max(Math.ceil(Math.min(a[1], b[1])), 0); y < last; y++) {
          const t = (y - a[1]) / (b[1] - a[1]);
          if (!rows.has(y)) rows.set(y, []);
          rows.get(y).push([a[0] + t * (b[0] - a[0]), a[2] + t * (b[2] - a[2])]);
        }
      });
      for (const [y, crossings] of rows) {
        crossings.sort((a, b) => a[0] - b[0]);
        for (let i = 1; i < crossings.length; i += 2) {
          const [start, near] = crossings[i - 1], end = Math.min(crossings[i][0], width);
          for (let x = Math.max(Math.ceil(start), 0); x < end; x++) {
            const z = near + slope * (x - start), at = y * width + x;
            if (z > depth[at]) { depth[at] = z; pixels[at] = shade; }
          }
        }
      }
    }
  }

  // Roughly while it moves, and finely once it rests.
  function change(to) {
    view = { ...view, ...to };
    waiting ||= requestAnimationFrame(() => { waiting = 0; draw(0.8); });
    clearTimeout(settling);
    settling = setTimeout(draw, 200, 2.5);
  }
  const turn = (x, y) => change({ turn: view.turn + x, tilt: Math.max(-1.57, Math.min(1.57, view.tilt + y)) });
  const move = (x, y) => change({ x: view.x + x, y: view.y + y });
  // About a point of the model, which is drawn toward the middle, so that it stays in sight.
  function zoom(by) {
    const to = Math.max(0.5, Math.min(view.zoom * by, 200));
    const [x, y] = [view.x, view.y].map((at, i) => (at + view.zoom * anchor[i]) / 2 - to * anchor[i]);
    change({ zoom: to, x, y });
  }

  let last;
  canvas.onpointerdown = event => { last = event; canvas.setPointerCapture(event.pointerId); };
  canvas.onlostpointercapture = () => { last = undefined; };
  canvas.onpointermove = event => {
    if (!last) return;
    const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY].map(d => d / canvas.clientWidth);
    last = event;
    if (event.shiftKey) move(x, y); else turn(4 * x, 4 * y);
  };
  canvas.onkeydown = event => {
    const by = { ArrowLeft: [-0.2, 0], ArrowRight: [0.2, 0], ArrowUp: [0, -0.2], ArrowDown: [0, 0.2] }[event.key];
    const nearer = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key], isHome = ["Home", "0"].includes(event.key);
    if (event.ctrlKey || event.metaKey || event.altKey || !(by || nearer || isHome)) return;
    event.preventDefault();
    if (isHome) change(home);
    else if (nearer) zoom(nearer);
    else if (event.shiftKey) move(by[0] / 4, by[1] / 4);
    else turn(...by);
  };
  const [nearer, further, reset] = canvas.parentNode.querySelectorAll("button");
  nearer.onclick = () => zoom(1.5);
  further.onclick = () => zoom(1 / 1.5);
  reset.onclick = () => change(home);
  draw(2.5);
}
