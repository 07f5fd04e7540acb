// The table of trips. It keeps its order, its scrolling and the keyboard's place when redrawn.
const ROWS_AT_ONCE = 150;

function tripRows(trip, data, pick) {
  const isChosen = trip.number === data.chosen;
  const badge = make("button", { textContent: trip.number, ariaLabel: `${data.titles[0]} ${trip.number}`, ariaExpanded: isChosen, tabIndex: -1 });
  badge.style.background = trip.colour;
  badge.dataset.trip = trip.number;
  const about = make("td", { className: "about" }, make("div", {}, trip.way), make("small", {}, trip.about));
  const row = make("tr", { className: isChosen ? "chosen" : "", onclick: () => pick(trip.number) },
    make("th", { scope: "row" }, badge), about, ...trip.amounts.map((amount) => make("td", { className: "amount" }, amount)));
  if (!isChosen) return [row];
  const riders = make("ol", {}, ...data.riders.map(([who, times]) => make("li", {}, make("b", {}, who), " · ", times)));
  return [row, make("tr", { className: "chosen riders" }, make("td"), make("td", { colSpan: 4 }, riders))];
}

function header(data, state, redraw) {
  const cells = data.titles.map((title, column) => {
    const sortBy = () => {
      state.order = { column, sign: state.order.column === column ? -state.order.sign : column < 2 ? 1 : -1 };
      redraw().querySelectorAll("thead button")[column].focus();
    };
    const cell = make("th", { scope: "col", className: column < 2 ? "" : "amount" }, make("button", { onclick: sortBy }, title));
    if (state.order.column === column) cell.ariaSort = state.order.sign > 0 ? "ascending" : "descending";
    return cell;
  });
  return make("thead", {}, make("tr", {}, ...cells));
}

// The trips are one stop for Tab, and the arrows move between them.
function moveFocus(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  const badges = [...event.currentTarget.querySelectorAll("button")];
  badges[badges.indexOf(event.target) + step]?.focus();
  event.preventDefault();
}

export default function ({ data, parentElement, setTriggerValue }) {
  const box = parentElement.querySelector(".trips") ?? parentElement.appendChild(make("div", { className: "trips" }));
  const state = (box.state ??= { order: { column: 0, sign: 1 }, count: ROWS_AT_ONCE });
  const pick = (number) => setTriggerValue("picked", number);

  function draw() {
    const { column, sign } = state.order;
    const value = (trip) => [trip.number, trip.way, ...trip.cents][column];
    const trips = data.trips.toSorted((a, b) => sign * (column === 1 ? value(a).localeCompare(value(b)) : value(a) - value(b)));
    state.count = Math.max(state.count, trips.findIndex((trip) => trip.number === data.chosen) + 10);
    const [focused, scrolled] = [parentElement.activeElement?.dataset.trip, box.scrollTop];
    const body = make("tbody", { onkeydown: moveFocus }, ...trips.slice(0, state.count).flatMap((trip) => tripRows(trip, data, pick)));
    box.replaceChildren(make("table", { ariaLabel: data.name }, header(data, state, draw), body));
    box.scrollTop = scrolled;
    const first = body.querySelector(".chosen button") ?? body.querySelector("button");
    if (first) first.tabIndex = 0;
    body.querySelector(`[data-trip="${focused}"]`)?.focus({ preventScroll: true });
    return box;
  }

  box.onscroll = () => {
    if (state.count < data.trips.length && box.scrollTop + 2 * box.clientHeight > box.scrollHeight) {
      state.count += ROWS_AT_ONCE;
      draw();
    }
  };
  const [listed, before] = [`${data.trips.length} ${data.trips[0]?.number}`, { ...state }];
  if (listed !== before.listed) [box.scrollTop, state.count] = [0, ROWS_AT_ONCE];
  Object.assign(state, { listed, chosen: data.chosen });
  draw();
  const [row, riders] = box.querySelectorAll(".chosen");
  if (row && before.chosen !== data.chosen) {
    const [top, bottom] = [row.offsetTop - box.querySelector("thead").offsetHeight, riders.offsetTop + riders.offsetHeight];
    box.scrollTop = Math.min(top, Math.max(box.scrollTop, bottom - box.clientHeight));
  }
}
