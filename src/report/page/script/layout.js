// Tells the style sheet the sizes that decide the layout.

/** The pictures stand beside the table unless that shrinks them below this, and the whole width would not. */
const LEAST_SCALE_BESIDE_TABLE = 0.72;
/** Below this the style sheet scrolls the pictures. */
const LEAST_SCALE = 0.55;
/** A layout that cuts the table or the pictures short counts as if they were smaller by this much. */
const CUT_COST = 0.7;
/** A longer word gets smaller digits. */
const LONGEST_LARGE_WORD = 20;

/**
 * @param {HTMLElement} holder
 * @param {Record<string, number>} sizes
 */
function setSizes(holder, sizes) {
    Object.entries(sizes).forEach(([name, size]) => holder.style.setProperty(`--${name}`, `${size}`));
}

/**
 * @param {HTMLElement} figure
 * @returns {{width: number, height: number}}
 */
function naturalSize(figure) {
    const [width, height] = ["width", "height"].map((side) => Number(figure.querySelector("svg")?.getAttribute(side)));
    return { width, height };
}

/** Tries both layouts, so the table must be drawn first. */
function fitPictures() {
    const figures = [...document.querySelectorAll("figure")].filter((figure) => !figure.hidden);
    const sizes = figures.map(naturalSize);
    const total = sizes.reduce((sum, { width }) => sum + width, 0);
    const highest = Math.max(0, ...sizes.map(({ height }) => height));
    setSizes(document.body, { highest, aspect: total ? highest / total : 0 });
    byId("legend").textContent = figures.map((figure) => figure.dataset.legend).join("");
    const [beside, wide] = [false, true].map((isWide) => {
        document.body.classList.toggle("wide", isWide);
        const [{ clientWidth, clientHeight }, table] = [byId("pictures"), byId("table")];
        const scale = Math.min(clientWidth / total, clientHeight / highest);
        const cuts = [table.scrollWidth > table.clientWidth, scale < LEAST_SCALE].filter((isCut) => isCut);
        return scale * CUT_COST ** cuts.length;
    });
    const isShrunk = beside < LEAST_SCALE_BESIDE_TABLE * (parseFloat(getComputedStyle(document.body).fontSize) / 16);
    document.body.classList.toggle("wide", !total || (isShrunk && wide > beside));
}

/** Where there are several pictures, each gets a button. */
function layOut() {
    const figures = [...document.querySelectorAll("figure")];
    for (const figure of figures) {
        setSizes(figure, naturalSize(figure));
        if (figures.length < 2) continue;
        const toggle = element("button", "", [figure.dataset.name ?? ""]);
        toggle.setAttribute("aria-pressed", `${!figure.hidden}`);
        toggle.addEventListener("click", () => {
            figure.hidden = !figure.hidden;
            toggle.setAttribute("aria-pressed", `${!figure.hidden}`);
            dispatchEvent(new Event("resize"));
        });
        byId("modes").append(toggle);
    }
    setSizes(document.body, {
        traces: data.traces.length + 3,
        "digit-length": `${data.field.order - 1}`.length,
    });
    const isLong = data.trips.some(({ word, answer }) => Math.max(word.length, answer.length) > LONGEST_LARGE_WORD);
    document.body.classList.toggle("long", isLong);
}
