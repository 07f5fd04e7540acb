// Places a map's pins and names so that none covers another.
// Text is only ever set as textContent, so it cannot become markup.
window.boleia = (() => {
  const MOST_NAMES = 160;
  const LONG_NAME = /^(?=.{16})(.{1,12}) /; // broken after its first words
  const SIZES = { "": 20, alone: 12, facility: 24, carrier: 15 };
  const CORNERS = [[1, -1], [-1, -1], [1, 1], [-1, 1]];
  const AROUND = [1, 2, 3].flatMap((ring) =>
    Array.from({ length: 8 * ring }, (_, at) => {
      const angle = (Math.PI * at) / (4 * ring) - Math.PI / 4;
      return [ring * Math.cos(angle), ring * Math.sin(angle)];
    }));
  // Each source gives the pins and names of one layer, for the view as it is now.
  const sources = new Map();
  const ruler = document.createElement("canvas").getContext("2d");
  let map, drawn;

  const text = (content, className = "", tag = "div") =>
    Object.assign(document.createElement(tag), { textContent: content, className });

  const symbol = (content, colour, shape = "") => {
    const element = text(content, `pin ${shape}`);
    element.style.background = colour;
    return element;
  };

  const marker = (point, element, [x, y], options) =>
    L.marker(point, {
      icon: L.divIcon({ html: element, className: "", iconSize: [0, 0], iconAnchor: [-x, -y] }),
      keyboard: false,
      ...options,
    }).addTo(drawn);

  const dot = ({ point, colour, tip, onClick }, radius = 4.5) =>
    L.circleMarker(point, { radius, color: "#fff", weight: 1, fillColor: colour, fillOpacity: 1, className: "dot", bubblingMouseEvents: !onClick })
      .bindTooltip(() => text(tip))
      .on("click", onClick ?? (() => {}));

  function boxAt(point, [width, height], [x, y] = [0, 0]) {
    const centre = map.latLngToContainerPoint(point).add([x, y]);
    return { left: centre.x - width / 2, right: centre.x + width / 2, top: centre.y - height / 2, bottom: centre.y + height / 2 };
  }

  // Returns the first of some offsets at which a box is on the map and free, and reserves it.
  function reserve(taken, point, size, offsets) {
    for (const offset of offsets) {
      const box = boxAt(point, size, offset);
      const isInside = box.left >= 0 && box.top >= 0 && box.right <= map.getSize().x && box.bottom <= map.getSize().y;
      const touches = (e) => e.left < box.right && box.left < e.right && e.top < box.bottom && box.top < e.bottom;
      if (isInside && !taken.some(touches)) {
        taken.push(box);
        return offset;
      }
    }
    return null;
  }

  // A pin with no room is a dot. One that `matters` steps aside instead, on a line to its place.
  // One that is `beside` its place, so as not to hide that town's homes, is dropped instead.
  function drawPin(taken, pin) {
    const side = SIZES[pin.shape ?? ""] + 1;
    const aside = pin.matters ? AROUND.map(([x, y]) => [Math.round(x * (side + 5)), Math.round(y * (side + 5))]) : [];
    const offset = reserve(taken, pin.point, [side, side], pin.beside ? CORNERS.map(([x, y]) => [11 * x, 11 * y]) : [[0, 0], ...aside]);
    const isAway = !pin.beside && (!offset || offset.some(Boolean));
    if (isAway) dot(pin, offset ? 3 : 4.5).addTo(drawn);
    if (!offset) return;
    if (isAway) {
      const end = map.containerPointToLatLng(map.latLngToContainerPoint(pin.point).add(offset));
      L.polyline([pin.point, end], { color: pin.colour, weight: 1.2, interactive: false }).addTo(drawn);
    }
    marker(pin.point, symbol(pin.content, pin.colour, pin.shape), offset, { bubblingMouseEvents: Boolean(pin.clickThrough) })
      .bindTooltip(() => text(pin.tip), { offset: [offset[0] + 10, offset[1]] })
      .on("click", pin.onClick ?? (() => {}));
  }

  function drawName(taken, { point, name, strong, gap = 13 }) {
    const rows = name.replace(LONG_NAME, "$1\n").split("\n");
    ruler.font = `${strong ? 700 : 400} 12px system-ui, sans-serif`;
    const size = [Math.ceil(Math.max(...rows.map((row) => ruler.measureText(row).width))) + 4, 14 * rows.length];
    const offsets = [gap, gap + 14, gap + 28].flatMap((each) => {
      const [x, y] = [each + size[0] / 2, each + size[1] / 2];
      return [[0, y], [0, -y], [x, 0], [-x, 0], ...CORNERS.map(([a, b]) => [a * (x - each / 3), b * (y - each / 3)])];
    });
    const offset = reserve(taken, point, size, strong ? offsets : offsets.slice(0, 4));
    if (offset) marker(point, text(rows.join("\n"), strong ? "town strong" : "town"), offset, { pane: "names", interactive: false });
  }

  function controls() {
    const frame = map.getContainer().getBoundingClientRect();
    return [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
      const { left, top, right, bottom } = control.getBoundingClientRect();
      return { left: left - frame.left, right: right - frame.left, top: top - frame.top, bottom: bottom - frame.top };
    });
  }

  // Draws what is in view, in order of claim: pins that matter, main names, other pins, villages.
  function arrange() {
    drawn.clearLayers();
    const seen = [...sources.values()].flatMap((source) => source(map)).filter((each) => map.getBounds().contains(each.point));
    const [taken, pins] = [controls(), seen.filter((each) => each.colour)];
    for (const { point, keepsClear } of seen) if (keepsClear) taken.push(boxAt(point, [keepsClear, keepsClear]));
    const names = seen.filter((each) => each.name).sort((a, b) => Boolean(b.own) - Boolean(a.own));
    const titles = new Set(names.filter((each) => each.own).map((each) => each.name.split("\n")[0]));
    const shown = names.filter((each) => each.own || !titles.has(each.name)).slice(0, MOST_NAMES);
    for (const pin of pins) if (pin.matters) drawPin(taken, pin);
    for (const name of shown) if (name.strong) drawName(taken, name);
    for (const pin of pins) if (!pin.matters) drawPin(taken, pin);
    for (const name of shown) if (!name.strong) drawName(taken, name);
  }

  function begin(leafletMap) {
    map = leafletMap;
    map.createPane("names").style.zIndex = 450;
    drawn = L.layerGroup().addTo(map);
    map.on("moveend", arrange);
  }

  function label(layer, source) {
    sources.set(layer, source);
    arrange();
  }

  return { unpack: (packed) => JSON.parse(atob(packed)), text, symbol, dot, begin, label, arrange };
})();
