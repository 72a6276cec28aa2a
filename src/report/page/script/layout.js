// Tells the style sheet the sizes that decide the layout.

/** Pictures wider than this many pixels, and flatter than this, get the whole width of a projector. */
const WIDEST_BESIDE_TABLE = 1100;
const FLATTEST_BESIDE_TABLE = 0.45;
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

/** @param {HTMLElement[]} figures Those that are shown. */
function fitPictures(figures) {
    const sizes = figures.map(naturalSize);
    const total = sizes.reduce((sum, { width }) => sum + width, 0);
    const highest = Math.max(0, ...sizes.map(({ height }) => height));
    const aspect = total ? highest / total : 0;
    setSizes(document.body, { highest, aspect });
    document.body.classList.toggle("wide", !total || (total > WIDEST_BESIDE_TABLE && aspect < FLATTEST_BESIDE_TABLE));
    byId("legend").textContent = figures.map((figure) => figure.dataset.legend).join("");
}

/** Where there are several pictures, each gets a button. */
function layOut() {
    const figures = [...document.querySelectorAll("figure")];
    const fit = () => fitPictures(figures.filter((figure) => !figure.hidden));
    for (const figure of figures) {
        setSizes(figure, naturalSize(figure));
        if (figures.length < 2) continue;
        const toggle = element("button", "", [figure.dataset.name ?? ""]);
        toggle.setAttribute("aria-pressed", `${!figure.hidden}`);
        toggle.addEventListener("click", () => {
            figure.hidden = !figure.hidden;
            toggle.setAttribute("aria-pressed", `${!figure.hidden}`);
            fit();
            dispatchEvent(new Event("resize"));
        });
        byId("modes").append(toggle);
    }
    fit();
    setSizes(document.body, { traces: data.traces.length + 3, "digit-length": `${data.field.order - 1}`.length });
    const isLong = data.trips.some(({ word, answer }) => Math.max(word.length, answer.length) > LONGEST_LARGE_WORD);
    document.body.classList.toggle("long", isLong);
}
