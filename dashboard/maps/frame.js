// The frame of a map: what it shows first, the bar under it, and its picture for slides.
Object.assign(boleia, (() => {
  const { text, symbol } = boleia;
  const PICTURE_WIDTH = 2000;
  const bar = text("", "bar");
  const keys = bar.appendChild(text("", "legend"));

  function fit(map, bounds) {
    const container = map.getContainer();
    container.parentElement.classList.add("framed");
    container.after(bar);
    map.setMaxZoom(18); // or it would stop at the deepest tiles
    map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false }).addTo(map);
    let wanted = bounds;
    const apply = () => {
      map.invalidateSize({ pan: false });
      if (wanted) map.fitBounds(wanted, { paddingTopLeft: [50, 30], paddingBottomRight: [40, 42], maxZoom: 16, animate: false });
    };
    // A frame has no size until the page has laid it out. A view that the user chose is kept.
    for (const type of ["pointerdown", "wheel", "keydown"]) container.addEventListener(type, () => (wanted = null), true);
    new ResizeObserver(() => container.clientWidth && container.clientHeight && apply()).observe(container);
    boleia.look = (area) => {
      wanted = area ?? bounds;
      apply();
    };
    apply();
    boleia.begin(map);
  }

  // Each key is a pin's content, colour, meaning and shape. One with no colour is a plain note.
  function legend(_, rows) {
    for (const [content, colour, meaning, shape] of rows) {
      const key = keys.appendChild(text("", "key"));
      key.append(...(colour ? [symbol(content, colour, shape)] : []), text(meaning, "words"));
    }
  }

  function paintShapes(pen, map) {
    const shapes = [];
    map.eachLayer((layer) => layer instanceof L.Path && shapes.push(layer));
    const isRoad = (layer) => layer.options.renderer?.options.pane === "roads";
    const at = (point) => Object.values(map.latLngToContainerPoint(point));
    const depth = (layer) => (isRoad(layer) ? -1 : layer instanceof L.CircleMarker ? 9 : layer.options.weight);
    for (const layer of shapes.sort((a, b) => depth(a) - depth(b))) {
      const [style, path] = [layer.options, new Path2D()];
      if (layer instanceof L.CircleMarker) {
        path.arc(...at(layer.getLatLng()), layer._radius, 0, 2 * Math.PI);
      } else {
        const parts = layer.getLatLngs();
        for (const part of Array.isArray(parts[0]) ? parts : [parts]) {
          part.forEach((point, number) => (number ? path.lineTo(...at(point)) : path.moveTo(...at(point))));
          if (layer instanceof L.Polygon) path.closePath();
        }
      }
      Object.assign(pen, { fillStyle: style.fillColor ?? style.color, strokeStyle: style.color, lineWidth: style.weight, lineJoin: "round" });
      pen.setLineDash(style.dashArray?.split(" ").map(Number) ?? []);
      pen.globalAlpha = style.fill ? style.fillOpacity : 0;
      pen.fill(path);
      pen.globalAlpha = style.opacity;
      pen.stroke(path);
    }
    pen.globalAlpha = 1;
    pen.setLineDash([]);
  }

  // Copies a pin or some words to the picture, where and as the page has them.
  function paintElement(pen, element, origin) {
    const [box, style] = [element.getBoundingClientRect(), getComputedStyle(element)];
    const [left, top] = [box.left - origin.left, box.top - origin.top];
    const isPin = element.classList.contains("pin");
    if (isPin) {
      const radius = style.borderTopLeftRadius;
      pen.beginPath();
      pen.roundRect(left, top, box.width, box.height, radius.endsWith("%") ? box.width / 2 : parseFloat(radius));
      Object.assign(pen, { fillStyle: style.backgroundColor, strokeStyle: "#fff", lineWidth: 1.5 });
      pen.fill();
      pen.stroke();
    } else if (element.classList.contains("leaflet-control-scale-line")) {
      pen.fillStyle = style.color;
      pen.fillRect(left, top + box.height, box.width, 1.5);
    }
    const rows = element.textContent.split("\n");
    Object.assign(pen, { font: `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`, textAlign: "center", textBaseline: "middle" });
    Object.assign(pen, { fillStyle: style.color, strokeStyle: "#fff", lineWidth: 3 });
    rows.forEach((row, number) => {
      const where = [row, left + box.width / 2, top + ((number + 0.55) * box.height) / rows.length, box.width];
      if (!isPin) pen.strokeText(...where);
      pen.fillText(...where);
    });
  }

  // Online tiles are left out: they belong to another site, and a canvas with them cannot be saved.
  function savePicture(map) {
    const [frame, size] = [map.getContainer().parentElement, map.getSize()];
    const [origin, scale] = [map.getContainer().getBoundingClientRect(), PICTURE_WIDTH / size.x];
    const canvas = Object.assign(document.createElement("canvas"), { width: PICTURE_WIDTH, height: scale * (size.y + bar.offsetHeight) });
    const pen = canvas.getContext("2d");
    pen.scale(scale, scale);
    pen.fillStyle = getComputedStyle(map.getContainer()).backgroundColor;
    pen.fillRect(0, 0, size.x, size.y);
    paintShapes(pen, map);
    pen.fillStyle = "#fff";
    pen.fillRect(0, size.y, size.x, bar.offsetHeight + 1);
    const parts = ".town, .pin, .words, .leaflet-control-attribution, .leaflet-control-scale-line";
    for (const element of frame.querySelectorAll(parts)) paintElement(pen, element, origin);
    canvas.toBlob((picture) => {
      const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(picture), download: "map.png" });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });
  }

  function tools(map, words) {
    document.documentElement.lang = words.language;
    const container = map.getContainer();
    container.setAttribute("role", "group");
    container.setAttribute("aria-label", words.map);
    for (const way of ["in", "out"]) {
      const button = container.querySelector(`.leaflet-control-zoom-${way}`);
      button.title = button.ariaLabel = words[way];
    }
    const button = Object.assign(text("↓", "picture", "a"), { href: "#", role: "button", title: words.picture, ariaLabel: words.picture });
    container.querySelector(".leaflet-control-zoom").append(button);
    L.DomEvent.on(button, "click", L.DomEvent.stop).on(button, "click", () => savePicture(map));
    L.DomEvent.disableClickPropagation(button);
  }

  return { bar, fit, legend, tools };
})());
