// The verdict, the tables and the 3D views. Data reaches the page only as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const dataOf = (id) => (byId(id) ? JSON.parse(byId(id).textContent) : null);
const stacks = dataOf("stacks-data");
const unit = stacks.design.unit === "mm" ? "mm" : "\u00b5m";

function append(parent, tag, text = "") {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    return element;
}

function addRow(table, cells, tag = "td") {
    const row = append(table, "tr");
    for (const cell of cells) append(row, tag, cell);
}

// Buttons of which one is pressed, at first the first.
function addChoices(parent, names, choose) {
    const buttons = names.map((name) => append(parent, "button", name));
    const press = (index) => {
        buttons.forEach((button, other) => button.setAttribute("aria-pressed", other === index));
        choose(index);
    };
    buttons.forEach((button, index) => button.addEventListener("click", () => press(index)));
    press(0);
}

const rounded = (value, digits = 4) => String(Number(value.toPrecision(digits)));
const volumeText = (volume) => (volume == null ? "" : `${rounded(volume)} ${unit}\u00b3`);
const percentText = (share) => `${rounded(100 * share, 5)}%`;
const placeText = (place) => place.map((value) => rounded(value, 5)).join(", ");

function durationText(seconds) {
    if (seconds == null) return "";
    if (seconds < 59.5) return `${rounded(seconds, 3)} s`;
    const whole = Math.round(seconds);
    if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
    const minutes = Math.round(whole / 60);
    return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function listTools(time) {
    const plan = stacks.plan ?? stacks.design;
    const timeOf = (name) => time?.tools.find((tool) => tool.name.toLowerCase() === name.toLowerCase());
    const tools = plan.tools.map((tool) => ({ ...tool, seconds: timeOf(tool.name)?.seconds }));
    for (const timed of time?.tools ?? []) {
        if (!tools.some((tool) => timeOf(tool.name) === timed)) tools.push(timed);
    }

    // Where nothing is carved, the design is the mask's and, around that, the only other tool's.
    const masked = plan.hybrid ? plan.volume : tools.length === 0 ? stacks.design.volume : 0;
    if (tools.length === 1) tools[0].volume ??= stacks.design.volume - masked;
    if (masked > 0) tools.push({ name: "projector", volume: masked, seconds: time?.mask_seconds });
    return tools;
}

function showTools(time) {
    const table = byId("tools");
    addRow(table, ["Tool", "Time", "Volume"], "th");
    const tools = listTools(time);
    for (const tool of tools) addRow(table, [tool.name, durationText(tool.seconds), volumeText(tool.volume)]);
    const rest = time ? tools.reduce((left, tool) => left - (tool.seconds ?? 0), time.seconds) : 0;
    if (rest > 0.01 && !stacks.plan?.hybrid) addRow(table, ["Moves, changes and waits", durationText(rest), ""]);
    addRow(table, ["The whole job", durationText(time?.seconds), volumeText(stacks.design.volume)]);
    if (time?.gain) {
        const label = `Finest tool alone, ${rounded(time.gain, 3)} times as long`;
        addRow(table, [label, durationText(time.baseline.seconds), ""]);
    }
}

function showVerdict(verdict) {
    const table = byId("comparison");
    if (!verdict) return addRow(table, ["No comparison was given."]);
    byId("verdict").textContent = verdict.passed ? "Verified" : "Failed: the print would be wrong";
    byId("verdict").className = verdict.passed ? "passed" : "failed";
    addRow(table, ["Printed", volumeText(verdict.print_volume)]);
    addRow(table, ["Skin that is not judged", `${rounded(verdict.skin)} ${unit}`]);
    addRow(table, ["Filled", percentText(verdict.filled)]);
    addRow(table, ["Excess", percentText(verdict.excess)]);
    addRow(table, ["Intersection over union", percentText(verdict.iou)]);
    if (verdict.max_error_at) {
        const error = verdict.max_error == null ? "" : `${rounded(verdict.max_error)} ${unit}, `;
        addRow(table, ["Largest error", `${error}${verdict.max_error_kind} at ${placeText(verdict.max_error_at)}`]);
    }
}

function showFindings(findings) {
    const names = { island: "Unsupported island", loose: "Loose piece", cavity: "Sealed cavity", cup: "Suction cup" };
    for (const kind of new Set(findings.map((finding) => finding.kind))) {
        const found = findings.filter((finding) => finding.kind === kind);
        const largest = found.reduce((a, b) => (b.volume > a.volume ? b : a));
        const others = found.length > 1 ? `, and ${found.length - 1} more` : "";
        const text = `${names[kind] ?? kind} of ${volumeText(largest.volume)} at ${placeText(largest.position)}`;
        append(byId("warnings"), "li", text + others);
    }
}

function showSummary() {
    const time = dataOf("time-data");
    const size = stacks.design.high.map((high, axis) => rounded(high - stacks.design.low[axis]));
    const facts = [`${size.join(" \u00d7 ")} ${unit}`, time?.machine, durationText(time?.seconds)];
    byId("facts").textContent = facts.filter(Boolean).join(" \u00b7 ");
    showVerdict(dataOf("verdict-data"));
    showTools(time);
    showFindings(dataOf("findings-data")?.findings ?? []);
    const views = [...byId("views").children];
    addChoices(byId("sides"), views.map((view) => view.alt), (chosen) => {
        views.forEach((view, index) => (view.hidden = index !== chosen));
    });
}

showSummary();
