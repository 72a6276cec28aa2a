// Opens a block of the schematic to its gates, and goes back.

const SCHEMATIC = /** @type {HTMLElement | null} */ (document.querySelector("figure.schematic"));
const WHOLE = SCHEMATIC?.querySelector("svg");

/** @param {Element} picture */
function putOnShow(picture) {
    if (!SCHEMATIC) return;
    SCHEMATIC.replaceChildren(picture);
    setSizes(SCHEMATIC, naturalSize(SCHEMATIC));
    byId("close").hidden = picture === WHOLE;
    livePieces = findLivePieces();
    fitPictures();
    show();
    byId("pictures").scrollTo(0, 0);
    const ring = picture.querySelector("[data-role=mark]");
    if (ring) keepInSight(byId("pictures"), ring);
}

function closeBlock() {
    if (WHOLE && !WHOLE.isConnected) putOnShow(WHOLE);
}

function offerBlocks() {
    const parts = [...(WHOLE?.querySelectorAll("g[data-role=part]") ?? [])];
    for (const template of document.querySelectorAll("template")) {
        const gates = template.content.querySelector("svg");
        const pieces = parts.filter((group) => group.getAttribute("data-net") === template.dataset.net);
        const box = pieces[0];
        const name = template.dataset.title;
        const tip = box?.querySelector("title");
        if (tip) tip.textContent = gates ? `${name}: click to see its gates` : `${name}: too many gates to draw`;
        if (!box || !gates) continue;
        const open = () => putOnShow(gates);
        box.classList.add("opens");
        box.setAttribute("tabindex", "0");
        box.setAttribute("role", "button");
        box.addEventListener("keydown", (event) => event instanceof KeyboardEvent && event.key === "Enter" && open());
        pieces.forEach((piece) => piece.addEventListener("click", open));
        WHOLE?.setAttribute("role", "group");
    }
}
