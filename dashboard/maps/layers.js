// Draws the layers that Python packs: roads and towns, a plan's trips, markers and pies.
Object.assign(boleia, (() => {
  const { text, dot, label } = boleia;
  const UNITS_PER_DEGREE = 100000;
  const MOST_NUMBERED = 30; // with more homes in view, the order of pick-up is only clutter
  const FEW_TOWNS = 30;
  const FACILITY = { content: "H", colour: "#1b2733", shape: "facility", matters: true };
  const state = { trips: new Map(), chosen: null, dots: [] };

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

  function backdrop(map, data) {
    map.createPane("roads").style.zIndex = 150; // under the tiles, where there are any
    const renderer = L.canvas({ pane: "roads" });
    const styles = [["#b4bcc2", 1.8, 0], ["#d5dade", 1.1, 0], ["#ccd2d6", 1.5, 11.5]];
    const levels = data.roads.map((roads, level) => {
      const [color, weight, fromZoom] = styles[level];
      return { fromZoom, layer: L.polyline(lines(roads), { color, weight, renderer, interactive: false }) };
    });
    const redraw = () => {
      for (const { fromZoom, layer } of levels) map.getZoom() >= fromZoom ? layer.addTo(map) : layer.remove();
    };
    map.on("moveend", redraw);
    redraw();
    for (const credit of data.credits) map.attributionControl.addAttribution(text(credit).innerHTML);
  }

  function towns(map, rows) {
    label("towns", () =>
      rows
        .filter(([, , , rank]) => rows.length <= FEW_TOWNS || map.getZoom() >= [0, 0, 10, 12][rank])
        .map(([lat, lon, name, rank]) => ({ point: [lat, lon], name, strong: rank < 2 })));
  }

  // Facilities too close to tell apart share one pin, whose tooltip names them all.
  function facilityPins(map, rows) {
    const pins = [];
    for (const [lat, lon, tip] of rows) {
      const here = map.latLngToContainerPoint([lat, lon]);
      const twin = pins.find((pin) => map.latLngToContainerPoint(pin.point).distanceTo(here) < 16);
      if (twin) twin.tip += `\n${tip}`;
      else pins.push({ ...FACILITY, point: [lat, lon], tip });
    }
    return pins;
  }

  // streamlit-folium sends Python this field whenever the map is clicked. An exported map has none.
  const choose = (map, trip) => (event) => {
    const page = window.__GLOBAL_DATA__;
    if (!page) return highlight(null, state.chosen === trip.number ? null : trip.number);
    page.last_object_clicked_popup = `${trip.number} ${Date.now()}`;
    map.fire("click", { latlng: event.latlng });
  };

  function drawTrips(map, data, layer) {
    const shapes = data.shapes.map(lines);
    return data.trips.flatMap((trip) => {
      const style = { color: trip.colour, weight: trip.shared ? 3 : 1.5, opacity: 0.85, dashArray: trip.shared ? null : "4 5" };
      const [line, onClick] = [L.polyline(shapes[trip.shape], { ...style, className: "route" }), choose(map, trip)];
      // A thin line is hard to hit, so a wide unseen one takes the pointer.
      const reach = L.polyline(line.getLatLngs(), { weight: 12, opacity: 0, className: "reach" }).addTo(layer).bringToBack();
      for (const each of [line, reach]) each.bindTooltip(() => text(trip.tip), { sticky: true }).on("click", onClick);
      state.trips.set(trip.number, { line: line.addTo(layer), style });
      return trip.homes.map(([lat, lon, order, tip]) => ({
        point: [lat, lon], content: trip.shared ? order : "", shape: trip.shared ? "" : "alone", colour: trip.colour, tip, onClick, trip: trip.number,
      }));
    });
  }

  function viewSwitch(map, views) {
    const choice = Object.assign(text("", "views"), { role: "radiogroup" });
    for (const [name, layer] of views) {
      const input = Object.assign(document.createElement("input"), { type: "radio", name: "view", checked: map.hasLayer(layer) });
      input.onchange = () => {
        for (const [, each] of views) each === layer ? each.addTo(map) : each.remove();
        boleia.arrange();
      };
      choice.appendChild(text(name, "", "label")).prepend(input);
    }
    boleia.bar.append(choice);
  }

  function plan(map, data) {
    const shared = L.layerGroup().addTo(map);
    const homes = drawTrips(map, data, shared);
    const distinct = [...new Map(homes.map((home) => [String(home.point), home])).values()];
    state.dots = distinct.map((home) => dot(home).addTo(shared));
    const alone = L.layerGroup([
      L.polyline(lines(data.alone), { color: data.aloneColour, weight: 2, className: "alone-route" }),
      ...distinct.map(({ point, tip }) => dot({ point, tip, colour: data.aloneColour })),
    ]);
    const followed = data.followed.map(([lat, lon, tip]) => ({ point: [lat, lon], content: "★", colour: data.followedColour, shape: "facility", tip, matters: true }));
    const carriers = data.carriers.map(([lat, lon, tip]) => ({ point: [lat, lon], content: "+", colour: data.carrierColour, shape: "carrier", tip, beside: true }));
    label("plan", () => {
      const seen = state.chosen ? homes.filter((home) => home.trip === state.chosen) : distinct.filter((home) => map.getBounds().contains(home.point));
      const numbered = map.hasLayer(shared) && seen.length <= MOST_NUMBERED ? seen : [];
      const others = numbered.filter((home) => state.chosen || !followed.some((own) => String(own.point) === String(home.point)));
      return [...facilityPins(map, data.facilities), ...followed, ...others.map((home) => ({ ...home, matters: Boolean(state.chosen) })), ...carriers];
    });
    viewSwitch(map, [[data.words.shared, shared], [data.words.alone, alone]]);
  }

  function highlight(_, number) {
    if (state.chosen === number) return;
    state.chosen = number;
    for (const [each, { line, style }] of state.trips) {
      // The others turn grey, as many faint lines on one road would add up to a strong one.
      line.setStyle({ ...style, ...(each === number ? { weight: 6, opacity: 1 } : number ? { color: "#c5ccd2" } : {}) });
    }
    for (const each of state.dots) each.setStyle({ fillOpacity: number ? 0.3 : 1 });
    const line = state.trips.get(number)?.line.bringToFront();
    boleia.look(line?.getBounds().isValid() ? line.getBounds() : null);
    boleia.arrange();
  }

  function markers(parent, data) {
    for (const [lat, lon, colour, tip] of data.dots) dot({ point: [lat, lon], colour, tip }, 4).addTo(parent);
    const outline = { color: data.outline, weight: 2, dashArray: "6 5", fillOpacity: 0.05, interactive: false, className: "outline" };
    if (data.box) L.rectangle(data.box, outline).addTo(parent);
    if (data.circle) L.circle(data.circle[0], { ...outline, radius: 1000 * data.circle[1] }).addTo(parent);
    const names = Object.entries(data.names).map(([name, point]) => ({ point, name, strong: true, own: true }));
    const pins = data.pins.map(([lat, lon, content, colour, tip]) => {
      const shape = { "+": "carrier", H: "facility", "★": "facility" }[content] ?? "";
      return { point: [lat, lon], content, colour, tip, shape, clickThrough: data.clickThrough };
    });
    // The pins that were added last are the page's question, so they keep their true places.
    label("markers", (map) => [...oneOfEachKind(map, pins.toReversed()), ...names]);
  }

  // Where pins crowd, one of each kind steps aside, so that a mixed town never looks of one kind.
  function oneOfEachKind(map, pins) {
    const first = [];
    return pins.map((pin) => {
      const here = map.latLngToContainerPoint(pin.point);
      const isAlike = (other) => other.content === pin.content && other.here.distanceTo(here) < 24;
      const matters = Boolean(pin.shape) || !first.some(isAlike);
      if (matters) first.push({ here, content: pin.content });
      return { ...pin, matters };
    });
  }

  // Each pie has a centre, a radius in degrees of latitude, a name, and slices that are shares of it.
  function pies(parent, data) {
    const rims = data.pies.map(({ centre: [lat, lon], radius, slices, name }) => {
      const rim = (turn) => [lat + radius * Math.cos(2 * Math.PI * turn), lon + (radius * Math.sin(2 * Math.PI * turn)) / Math.cos((lat * Math.PI) / 180)];
      let start = 0;
      for (const [share, colour, tip] of slices) {
        const arc = Array.from({ length: 49 }, (_, at) => rim(start + (share * at) / 48));
        L.polygon(slices.length > 1 ? [[lat, lon], ...arc] : arc, { color: "#fff", weight: 1, fillColor: colour, fillOpacity: 0.92, smoothFactor: 0, className: "slice" })
          .bindTooltip(() => text(tip), { sticky: true })
          .addTo(parent);
        start += share;
      }
      return { point: [lat, lon], top: rim(0), name };
    });
    label("pies", () =>
      rims.flatMap(({ point, top, name }) => {
        const gap = parent.latLngToContainerPoint(point).distanceTo(parent.latLngToContainerPoint(top));
        return [{ point, name, gap: gap + 1, strong: true, own: true }, { point, keepsClear: 1.7 * gap }];
      }));
  }

  return { backdrop, towns, plan, highlight, markers, pies };
})());
