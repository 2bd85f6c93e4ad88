// The town search and the bill simulator. Prices are read from the page's own tables, so they cannot differ.
// Text goes in through textContent only. Money is BigInt centavos, and volumes are hundredths of a m³.
(() => {
  "use strict";
  const MOST_OPTIONS = 8;
  const OPTION = "La opción tarifaria aplaza parte de un alza: paga menos ahora, y la diferencia después, con intereses.";
  const byId = (id) => document.getElementById(id);
  const fold = (text) => text.normalize("NFD").replace(/[\u0300-\u036f\s.,]/g, "").toLowerCase();

  function element(tag, className, ...children) {
    const node = Object.assign(document.createElement(tag), { className });
    node.append(...children);
    return node;
  }

  // Places

  const places = new Map();
  function place(name, region) {
    const key = `${fold(name)}|${fold(region)}`;
    if (!places.has(key)) places.set(key, { name, region, folded: fold(name), entries: [], market: null });
    return places.get(key);
  }
  for (const entry of document.querySelectorAll("tbody[data-place]")) {
    place(entry.dataset.place, entry.dataset.region).entries.push(entry);
  }
  for (const market of JSON.parse(byId("mercados").textContent)) {
    const isNamedAfterATown = market.towns.some((town) => fold(town) === fold(market.name));
    for (const town of isNamedAfterATown ? market.towns : [...market.towns, market.name]) {
      place(town, `gas por red${town === market.name ? "" : `, mercado ${market.name}`}`).market = market;
    }
  }
  if (!places.size) return;

  function search() {
    const typed = fold(byId("municipio").value);
    const rank = (item) => (item.folded === typed ? 0 : item.folded.startsWith(typed) ? 1 : 2);
    const found = typed ? [...places.values()].filter((item) => item.folded.includes(typed)) : [];
    found.sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, "es"));
    const exact = found.filter((item) => rank(item) === 0);
    // Two towns of one name are never guessed between.
    const chosen = exact.length === 1 ? exact[0] : found.length === 1 ? found[0] : null;
    byId("opciones").replaceChildren(...(found.length > 1 ? found.slice(0, MOST_OPTIONS).map(option) : []));
    show(chosen);
    if (typed && !chosen) {
      byId("estado").textContent = found.length
        ? `Hay ${found.length} resultados. Elija el suyo${found.length > MOST_OPTIONS ? " o siga escribiendo" : ""}.`
        : "No encontramos ese municipio en este aviso.";
    }
  }

  function option(item) {
    const button = element("button", "", item.name, " ", element("small", "", item.region));
    button.type = "button";
    button.addEventListener("click", () => show(item));
    return button;
  }

  let market = null;
  function show(item) {
    market = item?.market ?? null;
    byId("estado").textContent = item ? `Tarifas de ${item.name}${item.region ? ` (${item.region})` : ""}` : "";
    byId("precios").replaceChildren(...(item?.entries ?? []).map(priceCard));
    byId("simulador").hidden = !market;
    const consumption = byId("consumo");
    if (market?.limit && consumption.value === consumption.defaultValue && BigInt(market.limit) < BigInt(consumption.value) * 100n) {
      consumption.value = volume(BigInt(market.limit)).split("\u00a0")[0];
    }
    if (market) simulate();
    showCharts(item);
  }

  // The chart of the place's own market or plant takes the place of the general one.
  function showCharts(item) {
    const isOwn = {
      mercado: (name) => name === item?.market?.name,
      planta: (name) => item?.entries.some(({ dataset }) => (
        [name, `Planta ${name}`].some((plant) => `, ${dataset.detail}`.endsWith(`, ${plant}`))
      )),
    };
    const shown = [...document.querySelectorAll("[data-chart]")].flatMap((general) => {
      const all = [...general.querySelectorAll("template")];
      const isOnlyPlant = general.dataset.chart === "planta" && all.length === 1 && item?.entries.length;
      const own = isOnlyPlant ? all : all.filter((chart) => isOwn[general.dataset.chart](chart.dataset.series));
      general.hidden = own.length > 0;
      return own.map((chart) => chart.content.cloneNode(true));
    });
    const card = byId("historia");
    card?.replaceChildren(...shown);
    card?.toggleAttribute("hidden", !shown.length);
  }

  // Prices

  function priceCard(entry) {
    const table = entry.closest("table");
    const columns = JSON.parse(table.dataset.columns).map(([title, unit, group, strong, isText], index) => (
      { title, unit, group, strong, isText, index }
    ));
    const lines = [...entry.rows].map((row) => [...row.querySelectorAll("td")].map((cell) => cell.textContent));
    const figures = columns.filter((column) => !column.isText);
    const groups = [...new Set(figures.map((column) => column.group))];

    const name = (line) => columns.filter((column) => column.isText)
      .map((column) => (column.unit ? `${column.title} ${line[column.index]}` : line[column.index])).join(", ");
    function cell(line, group) {
      const own = figures.filter((column) => column.group === group && line[column.index] !== "–");
      own.sort((a, b) => b.strong - a.strong);
      return element("td", "", ...own.map((column) => {
        const amount = `$\u00a0${line[column.index]}${column.unit.slice(1)}`;
        return column.strong ? element("b", "", amount) : element("small", "", group ? amount.slice(2) : `${column.title}: ${amount}`);
      }), own.length ? "" : "–");
    }
    const head = (text, scope) => Object.assign(element("th", scope === "row" ? "text" : "", text.replace(/ (?=kg|lb)/g, "\u00a0")), { scope });

    // Sizes go down and channels across, which is what fits a phone.
    const offered = groups.filter((group) => figures.some((c) => c.group === group && lines.some((line) => line[c.index] !== "–")));
    const body = groups[0]
      ? [
        element("thead", "", element("tr", "", Object.assign(head("Tamaño", "col"), { className: "text" }), ...lines.map((line) => head(name(line), "col")))),
        ...offered.map((group) => element("tbody", "", element("tr", "", head(group, "row"), ...lines.map((line) => cell(line, group))))),
      ]
      : lines.map((line) => element("tbody", "", element("tr", "", head(name(line) || "Precio por kilo", "row"), cell(line, ""))));
    const title = element("h3", "", table.dataset.title, " ", element("small", "", entry.dataset.detail));
    return element("div", "card", title, element("div", "scroll", element("table", "", ...body)), ...components(entry));
  }

  function components(entry) {
    const table = entry.closest("table");
    const all = byId(`de-${table.getAttribute("aria-labelledby")}`);
    if (!all) return [];
    const source = all.querySelector("table");
    const own = source.cloneNode(false);
    own.append(source.tHead.cloneNode(true), source.tBodies[[...table.tBodies].indexOf(entry)].cloneNode(true));
    own.querySelectorAll("b").forEach((figure) => figure.replaceWith(figure.textContent));
    const legend = element("p", "soft", "En pesos por kilo. G es la compra del gas; T, el transporte; D, la distribución; y C, la comercialización.");
    return [element("details", "", element("summary", "", "De qué se compone el precio"), legend, element("div", "scroll", own))];
  }

  // The bill

  const rounded = (amount, divisor) => (amount < 0n ? -rounded(-amount, divisor) : (2n * amount + divisor) / (2n * divisor));
  const grouped = (whole) => String(whole).replace(/\B(?=(\d{3})+$)/g, ".");
  const decimal = (units) => `${grouped(units / 100n)},${String(units % 100n).padStart(2, "0")}`;
  const pesos = (centavos) => `${centavos < 0n ? "−" : ""}$\u00a0${decimal(centavos < 0n ? -centavos : centavos)}`;
  const volume = (units) => `${decimal(units).replace(/,?0{1,2}$/, "")}\u00a0m³`;

  function billLines(plan, consumption) {
    const lines = [["Cargo fijo", BigInt(plan.fixed)]];
    let billed = 0n;
    plan.tiers.forEach(([upTo, price], index) => {
      const isLast = index === plan.tiers.length - 1;
      const amount = (isLast || consumption < BigInt(upTo) ? consumption : BigInt(upTo)) - billed;
      if (amount > 0n || index === 0) lines.push([`${volume(amount)} a ${pesos(BigInt(price))}`, rounded(amount * BigInt(price), 100n), amount]);
      billed += amount;
    });
    return lines;
  }

  function simulate() {
    const plans = market.plans.filter((plan) => plan.stratum === Number(byId("estrato").value));
    const plan = plans.length > 1 ? plans.find((item) => item.option === byId("opcion").checked) : plans[0];
    byId("modalidad").hidden = plans.length < 2;
    byId("mercado").textContent = `Mercado ${market.name}${plans.length === 1 && plan.option ? ", con opción tarifaria" : ""}`;
    const say = (text) => byId("factura").replaceChildren(element("p", "alert", text));
    const typed = /^(\d{1,7})(?:[.,](\d{0,2}))?$/.exec(byId("consumo").value.trim());
    if (!typed) return say("Escriba el consumo en m³, sin separador de miles. Por ejemplo: 15 o 12,5.");
    const consumption = BigInt(typed[1] + (typed[2] ?? "").padEnd(2, "0"));
    if (market.limit && consumption > BigInt(market.limit)) {
      return say(`El simulador llega hasta ${volume(BigInt(market.limit))}, el tope del primer rango. Para un consumo mayor, consulte a la empresa.`);
    }

    const lines = billLines(plan, consumption);
    const total = lines.reduce((sum, line) => sum + line[1], 0n);
    const row = (label, amount, className = "") => element("div", className, element("dt", "", label), element("dd", "", pesos(amount)));
    const rows = [...lines.map(([label, amount]) => row(label, amount)), row("Total", total, "total")];
    if (plan.subsidy) {
      rows.push(row("Subsidio, ya descontado", rounded(lines[1][2] * BigInt(plan.subsidy), 100n), "aside"));
    } else if (plan.atCost) {
      const [fixed, variable] = plan.atCost.map(BigInt);
      rows.push(row("Contribución de solidaridad, ya incluida", total - fixed - rounded(consumption * variable, 100n), "aside"));
    }
    const remark = element("p", "soft", "Es un estimado: no incluye otros cobros, saldos ni el ajuste al peso.");
    const aboutOption = plans.some((item) => item.option) ? [element("p", "soft", OPTION)] : [];
    return byId("factura").replaceChildren(...aboutOption, element("dl", "bill", ...rows), remark);
  }

  byId("consulta").hidden = false;
  byId("municipio").addEventListener("input", search);
  byId("simulador").addEventListener("input", simulate);
  byId("simulador").addEventListener("submit", (event) => event.preventDefault());
  search();
})();
