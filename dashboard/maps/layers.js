// Draws what Python packs. Text is only ever set as textContent, so it cannot become markup.
window.boleia = (() => {
  const UNITS_PER_DEGREE = 100000;
  const MOST_LABELS = 160;
  const state = { trips: new Map(), chosen: null, redraw: () => {} };

  const unpack = (packed) => JSON.parse(atob(packed));

  const text = (content, className = "") => {
    const element = document.createElement("div");
    element.textContent = content;
    element.className = className;
    return element;
  };

  const lines = (all) =>
    all.map((steps) => {
      const points = [];
      for (let at = 0, lat = 0, lon = 0; at < steps.length; at += 2) {
        lat += steps[at];
        lon += steps[at + 1];
        points.push([lat / UNITS_PER_DEGREE, lon / UNITS_PER_DEGREE]);
      }
      return points;
    });

  const label = (point, element, options = {}) =>
    L.marker(point, {
      icon: L.divIcon({ html: element, className: "", iconSize: [0, 0] }),
      keyboard: false,
      ...options,
    });

  const pin = (point, content, colour, tip, shape = "") => {
    const element = text(content, `pin ${shape}`);
    element.style.background = colour;
    return label(point, element).bindTooltip(text(tip), { offset: [10, 0] });
  };

  function fit(map, bounds) {
    map.setMaxZoom(18); // or it would stop at the deepest tiles
    const apply = () => map.invalidateSize().fitBounds(bounds, { paddingTopLeft: [24, 52], paddingBottomRight: [24, 64], maxZoom: 16, animate: false });
    // A frame has no size until the page has laid it out.
    const watcher = new ResizeObserver(() => {
      if (map.getContainer().clientWidth > 0 && map.getContainer().clientHeight > 0) {
        watcher.disconnect();
        apply();
      }
    });
    watcher.observe(map.getContainer());
    L.control.scale({ imperial: false }).addTo(map);
    map.attributionControl.setPrefix("Leaflet");
    apply();
  }

  function backdrop(map, data) {
    map.createPane("roads").style.zIndex = 150; // under the tiles, where there are any
    map.createPane("towns").style.zIndex = 450;
    const renderer = L.canvas({ pane: "roads" });
    const styles = [["#b4bcc2", 1.8, 0], ["#ccd2d6", 1.1, 0], ["#ccd2d6", 1.5, 11.5]];
    const levels = data.roads.map((roads, level) => {
      const [color, weight, fromZoom] = styles[level];
      return { fromZoom, layer: L.polyline(lines(roads), { color, weight, renderer, interactive: false }) };
    });
    const names = L.layerGroup().addTo(map);
    const redraw = () => {
      const zoom = map.getZoom();
      for (const { fromZoom, layer } of levels) zoom >= fromZoom ? layer.addTo(map) : layer.remove();
      names.clearLayers();
      data.towns
        .filter(([lat, lon, , rank]) => zoom >= [0, 8, 10.5, 12][rank] && map.getBounds().contains([lat, lon]))
        .slice(0, MOST_LABELS)
        .forEach(([lat, lon, name]) =>
          label([lat, lon], text(name, "town"), { pane: "towns", interactive: false }).addTo(names));
    };
    map.on("moveend", redraw);
    redraw();
    for (const credit of data.credits) map.attributionControl.addAttribution(text(credit).innerHTML);
  }

  function addControl(map, position, element) {
    const control = L.control({ position });
    control.onAdd = () => element;
    L.DomEvent.disableClickPropagation(element);
    control.addTo(map);
  }

  function dots(homes, renderer) {
    return L.layerGroup(
      homes.map(({ point, colour, tip }) =>
        L.circleMarker(point, { renderer, radius: 4, color: "#fff", weight: 1, fillColor: colour, fillOpacity: 1 })
          .bindTooltip(() => text(tip))));
  }

  // streamlit-folium sends Python this field whenever the map is clicked. An exported map has none.
  const choose = (map, trip) => (event) => {
    const page = window.__GLOBAL_DATA__;
    if (!page) return highlight(null, state.chosen === trip.number ? null : trip.number);
    page.last_object_clicked_popup = `${trip.number} ${Date.now()}`;
    map.fire("click", { latlng: event.latlng });
  };

  function plan(map, data) {
    const shared = L.layerGroup().addTo(map);
    const pins = L.layerGroup().addTo(shared);
    const renderer = L.svg();
    const shapes = data.shapes.map(lines);
    const homes = [];
    for (const trip of data.trips) {
      const style = { color: trip.colour, weight: trip.shared ? 3 : 1.5, opacity: 0.85, dashArray: trip.shared ? null : "4 5" };
      const line = L.polyline(shapes[trip.shape], { ...style, className: "route" });
      // A thin line is hard to hit, so a wide unseen one takes the pointer.
      const reach = L.polyline(line.getLatLngs(), { weight: 12, opacity: 0, className: "reach" }).addTo(shared).bringToBack();
      for (const each of [line, reach]) each.bindTooltip(() => text(trip.tip), { sticky: true }).on("click", choose(map, trip));
      state.trips.set(trip.number, { line: line.addTo(shared), style });
      trip.homes.forEach(([lat, lon, order, tip]) => homes.push({ point: [lat, lon], order, tip, colour: trip.colour, trip }));
    }
    const everyHome = dots(homes, renderer).addTo(shared);
    state.redraw = () => {
      pins.clearLayers();
      const seen = homes.filter((home) => (state.chosen ? home.trip.number === state.chosen : map.getBounds().contains(home.point)));
      if (seen.length <= MOST_LABELS) {
        for (const { point, order, colour, tip, trip } of seen) {
          pin(point, trip.shared ? order : "", colour, tip, trip.shared ? "" : "alone").on("click", choose(map, trip)).addTo(pins);
        }
      }
      everyHome.eachLayer((dot) => dot.setStyle({ fillOpacity: state.chosen ? 0.3 : 1 }));
    };
    map.on("moveend", state.redraw);
    state.redraw();
    const alone = L.layerGroup([
      L.polyline(lines(data.alone), { color: data.aloneColour, weight: 2, className: "alone-route" }),
      dots(homes.map((home) => ({ ...home, colour: data.aloneColour })), renderer),
    ]);
    for (const [lat, lon, name] of data.facilities) {
      pin([lat, lon], "H", "#1b2733", name, "facility").setZIndexOffset(1000).addTo(map);
    }
    for (const [lat, lon, name] of data.carriers) {
      pin([lat, lon], "+", data.carrierColour, name, "facility carrier").setZIndexOffset(500).addTo(map);
    }
    const views = { [text(data.words.shared).innerHTML]: shared, [text(data.words.alone).innerHTML]: alone };
    L.control.layers(views, null, { collapsed: false }).addTo(map);
    addControl(map, "bottomright", text(data.words.legend, "legend"));
    state.map = map;
  }

  function highlight(_, number) {
    const changed = state.chosen !== number;
    state.chosen = number;
    for (const [each, { line, style }] of state.trips) {
      line.setStyle(!number ? style : each === number ? { weight: 6, opacity: 1 } : { weight: style.weight, opacity: 0.15 });
    }
    const chosen = state.trips.get(number);
    if (changed && chosen && chosen.line.getBounds().isValid()) {
      chosen.line.bringToFront();
      state.map.fitBounds(chosen.line.getBounds(), { padding: [45, 45], maxZoom: 15, animate: false });
    }
    state.redraw();
  }

  function markers(parent, data) {
    dots(data.dots.map(([lat, lon, colour, tip]) => ({ point: [lat, lon], colour, tip })), L.svg()).addTo(parent);
    const outline = { color: data.outline, weight: 2, dashArray: "6 5", fillOpacity: 0.05, interactive: false, className: "outline" };
    if (data.box) L.rectangle(data.box, outline).addTo(parent);
    if (data.circle) L.circle(data.circle[0], { ...outline, radius: 1000 * data.circle[1] }).addTo(parent);
    for (const [name, point] of Object.entries(data.names)) {
      label(point, text(name, "town"), { interactive: false }).addTo(parent);
    }
    for (const [lat, lon, content, colour, tip] of data.pins) {
      const shape = { "+": "facility carrier", H: "facility", "★": "facility" }[content] ?? "";
      const marker = pin([lat, lon], content, colour, tip, shape);
      marker.options.bubblingMouseEvents = data.clickThrough;
      marker.setZIndexOffset(shape === "facility" ? 1000 : 0).addTo(parent);
    }
  }

  function legend(map, keys) {
    const box = text("", "legend");
    for (const [content, colour, meaning] of keys) {
      const [key, symbol] = [text("", "key"), text(content, "pin")];
      symbol.style.background = colour;
      key.append(symbol, text(meaning));
      box.append(key);
    }
    if (keys.length) addControl(map, "bottomright", box);
  }

  return { unpack, fit, backdrop, plan, highlight, markers, legend };
})();
