// A button that opens a calendar, on which a day, a week or the whole period is picked.
function dayCell(day, choice) {
  if (!day) return make("td");
  if (!day.days) return make("td", { className: "idle" }, day.number);
  const button = choice(day, make("b", {}, day.number), make("small", {}, day.cost));
  button.style.background = `rgba(10, 101, 128, ${0.04 + 0.3 * day.share})`;
  return make("td", {}, button);
}

function monthTable(month, data, choice) {
  const titles = [data.words.week, ...data.weekdays].map((title) => make("th", { scope: "col" }, title));
  const weeks = month.weeks.map((week) =>
    make("tr", {}, make("td", { className: "week" }, week.days ? choice(week, "→") : ""), ...week.cells.map((day) => dayCell(day, choice))));
  return make("table", {}, make("caption", {}, month.title), make("thead", {}, make("tr", {}, ...titles)), make("tbody", {}, ...weeks));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".picker") ?? parentElement.appendChild(make("div", { className: "picker" }));
  if (root.drawn === JSON.stringify(data)) return;
  root.drawn = JSON.stringify(data);
  const sheet = make("div", { popover: "auto", role: "dialog", ariaLabel: data.words.calendar });
  const opener = make("button", { name: "open", popoverTargetElement: sheet, ariaHasPopup: "dialog", title: data.words.calendar }, data.label);
  const choice = ({ days, label }, ...content) => {
    const onclick = () => {
      sheet.hidePopover();
      opener.focus();
      setTriggerValue("picked", days);
    };
    return make("button", { onclick, ariaLabel: label, title: label, ariaPressed: days === data.chosen }, ...content);
  };
  const step = (name, sign) =>
    make("button", { name, ariaLabel: data.words[name], title: data.words[name], disabled: !data[name], onclick: () => setTriggerValue("picked", data[name]) }, sign);
  sheet.append(make("div", { className: "whole" }, choice(data.whole, data.whole.label)), ...data.months.map((month) => monthTable(month, data, choice)));
  sheet.onbeforetoggle = () => {
    const { left, bottom } = root.getBoundingClientRect();
    Object.assign(sheet.style, { left: `${left}px`, top: `${bottom + 4}px`, maxHeight: `${innerHeight - bottom - 16}px` });
  };
  sheet.ontoggle = (event) => event.newState === "open" && sheet.querySelector("[aria-pressed=true]")?.focus();
  const focused = parentElement.activeElement?.name;
  root.replaceChildren(step("previous", "‹"), opener, sheet, step("next", "›"));
  if (focused) (root.querySelector(`[name=${focused}]:enabled`) ?? opener).focus();
}
