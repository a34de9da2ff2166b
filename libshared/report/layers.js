// The layer slider. sheets.h has the coding of masks and paths.
"use strict";

const layers = dataOf("layers-data");
const canvas = byId("layer");
const pen = canvas.getContext("2d");
const camera = { x: 0, y: 0, scale: 1 };
const TOOL_COLOURS = ["#eb9632", "#50aff0", "#3cc88c", "#f0e66e", "#c85a46", "#9682e6", "#dcdcdc", "#287896"];
const COLOURS = { design: "#4a505c", missing: "#3d8bff", excess: "#ff8a1e", texture: "#ff78c8" };
const TEXTURE_ROLE = 2;
let comparesPrint = false;

const namesInPlan = layers.sheets.filter((sheet) => sheet.role === "plan").flatMap((sheet) => [sheet.tool, ...sheet.tools]);
const toolNames = [...new Set(namesInPlan.filter(Boolean))];
const colourOf = (name) => TOOL_COLOURS[toolNames.indexOf(name) % TOOL_COLOURS.length];

function* numbersOf(text) {
    const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    let value = 0;
    let weight = 1;
    for (const character of text) {
        const digit = digits.indexOf(character);
        value += (digit % 32) * weight;
        weight *= 32;
        if (digit >= 32) continue;
        yield value % 2 ? -(value + 1) / 2 : value / 2;
        value = 0;
        weight = 1;
    }
}

const screenX = (x) => canvas.width / 2 + (x - camera.x) * camera.scale;
const screenY = (y) => canvas.height / 2 - (y - camera.y) * camera.scale;

// Edges go to whole pixels, so that rows meet without seams. A thin span still gets one.
function fillMask(target, sheet, colour) {
    const [x0, y0, dx, dy] = sheet.grid;
    const numbers = numbersOf(sheet.mask);
    let steps = [];
    let row = 0;
    target.fillStyle = colour;
    for (const count of numbers) {
        if (count >= 0) {
            const above = steps;
            steps = [];
            while (steps.length < count) steps.push(numbers.next().value + (above[steps.length] ?? steps.at(-1) ?? 0));
        }
        const top = Math.round(screenY(y0 - row * dy));
        row += Math.max(-count, 1);
        const height = Math.max(Math.round(screenY(y0 - row * dy)) - top, 1);
        for (let i = 0; i < steps.length; i += 2) {
            const left = Math.round(screenX(x0 + steps[i] * dx));
            target.fillRect(left, top, Math.max(Math.round(screenX(x0 + steps[i + 1] * dx)) - left, 1), height);
        }
    }
}

// Lines are a third as wide as they cure, so that they can be told apart.
function strokePaths(sheet) {
    const numbers = numbersOf(sheet.paths);
    const next = () => numbers.next().value;
    let x = 0;
    let y = 0;
    for (const tool of numbers) {
        pen.strokeStyle = next() === TEXTURE_ROLE ? COLOURS.texture : colourOf(sheet.tools[tool]);
        pen.lineWidth = Math.max((next() * layers.step * camera.scale) / 3, 1);
        pen.beginPath();
        for (let left = next(); left > 0; left--) {
            x += next() * layers.step;
            y += next() * layers.step;
            pen.lineTo(screenX(x), screenY(y));
        }
        pen.lineTo(screenX(x) + 0.01, screenY(y)); // or a dot would not show
        pen.stroke();
    }
}

function drawOver(paint, opacity = 1) {
    const film = new OffscreenCanvas(canvas.width, canvas.height);
    paint(film.getContext("2d"));
    pen.globalAlpha = opacity;
    pen.drawImage(film, 0, 0);
    pen.globalAlpha = 1;
}

function drawDifference(sheets, others, colour) {
    drawOver((film) => {
        for (const sheet of sheets) fillMask(film, sheet, colour);
        film.globalCompositeOperation = "destination-out";
        for (const sheet of others) fillMask(film, sheet, colour);
    });
}

function drawPlan(sheets) {
    drawOver((film) => {
        for (const sheet of sheets.filter((sheet) => sheet.tool)) {
            film.globalCompositeOperation = sheet.removes ? "destination-out" : "source-over";
            fillMask(film, sheet, colourOf(sheet.tool));
        }
    }, 0.45);
    pen.lineCap = pen.lineJoin = "round";
    sheets.forEach(strokePaths);
}

function drawScale() {
    const length = 10 ** Math.floor(Math.log10(canvas.width / 3 / camera.scale));
    pen.fillStyle = "#e2e5ea";
    pen.font = "22px system-ui, sans-serif";
    pen.fillRect(16, canvas.height - 16, length * camera.scale, 4);
    pen.fillText(`${rounded(length)} ${unit}`, 16, canvas.height - 26);
}

function drawLayer() {
    const layer = byId("slider").value * layers.stride;
    const here = layers.sheets.filter((sheet) => sheet.layers[0] <= layer && layer < sheet.layers[1]);
    const [design, plan, print] = ["design", "plan", "print"].map((role) => here.filter((sheet) => sheet.role === role));
    byId("height").textContent = `layer ${layer + 1} of ${layers.count}, z = ${rounded(layers.z + layer * layers.dz, 6)} ${unit}`;
    pen.fillStyle = "#101216";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    for (const sheet of design) fillMask(pen, sheet, COLOURS.design);
    if (comparesPrint) {
        drawDifference(design, print, COLOURS.missing);
        drawDifference(print, design, COLOURS.excess);
    } else {
        drawPlan(plan);
    }
    drawScale();
}

function showLegend() {
    const entries = comparesPrint
        ? [["as designed", COLOURS.design], ["missing", COLOURS.missing], ["excess", COLOURS.excess]]
        : [["design", COLOURS.design], ...toolNames.map((name) => [name, colourOf(name)])];
    byId("legend").replaceChildren();
    for (const [name, colour] of entries) {
        const entry = append(byId("legend"), "span");
        append(entry, "i").style.background = colour;
        entry.append(name);
    }
}

function fitCamera() {
    const { low, high } = stacks.design;
    camera.x = (low[0] + high[0]) / 2;
    camera.y = (low[1] + high[1]) / 2;
    camera.scale = 0.82 * Math.min(canvas.width / (high[0] - low[0]), canvas.height / (high[1] - low[1]));
    drawLayer();
}

const canvasPerScreenPixel = () => canvas.width / canvas.clientWidth;

function zoom(event) {
    event.preventDefault();
    const right = event.offsetX * canvasPerScreenPixel() - canvas.width / 2;
    const up = canvas.height / 2 - event.offsetY * canvasPerScreenPixel();
    const scale = camera.scale * (event.deltaY < 0 ? 1.25 : 0.8);
    camera.x += right / camera.scale - right / scale;
    camera.y += up / camera.scale - up / scale;
    camera.scale = scale;
    drawLayer();
}

function pan(event) {
    if (!event.buttons) return;
    camera.x -= (event.movementX * canvasPerScreenPixel()) / camera.scale;
    camera.y += (event.movementY * canvasPerScreenPixel()) / camera.scale;
    drawLayer();
}

byId("slider").max = Math.floor((layers.count - 1) / layers.stride);
byId("slider").value = Math.floor(byId("slider").max / 2);
byId("slider").addEventListener("input", drawLayer);
canvas.addEventListener("wheel", zoom, { passive: false });
canvas.addEventListener("pointermove", pan);
canvas.addEventListener("dblclick", fitCamera);
fitCamera();
addChoices(byId("modes"), ["Tools and paths", "Print against design"].slice(0, stacks.print ? 2 : 1), (mode) => {
    comparesPrint = mode === 1;
    showLegend();
    drawLayer();
});
