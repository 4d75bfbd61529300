// `data` is HTML in which the server has escaped every user's text.
export default function ({ data, parentElement, setTriggerValue }) {
  const host = parentElement.querySelector(".board") ?? parentElement.appendChild(document.createElement("div"));
  host.className = "board";
  if (host.drawn !== data) host.innerHTML = host.drawn = data;
  host.onclick = (event) => {
    const target = event.target.closest("[data-area]");
    if (target) setTriggerValue("open", { area: target.dataset.area, item: target.dataset.item });
  };
}
