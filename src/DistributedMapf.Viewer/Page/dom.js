/** The elements that have an id. */
const page = Object.fromEntries([...document.querySelectorAll("[id]")].map((element) => [element.id, element]));

/** Makes an element. Strings among its children go in as text, so no name from a user's file is ever read as markup. */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const faint = (text) => make("span", { className: "faint" }, text);

/** Leaves the element alone if it has that text already, which saves the browser a layout. */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function setPressed(button, pressed) {
  if (button.ariaPressed !== String(pressed)) button.ariaPressed = pressed;
}

const numberFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const number = (value) => numberFormat.format(value);
const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
