// Conveniences only: every screen works without this script.

// Reloading the answer to a form then reads the screen again, and does not post a second time.
history.replaceState(null, "", location.href);

for (const time of document.querySelectorAll("time")) {
  time.title = time.textContent;
  time.textContent = new Date(time.dateTime).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
}

// Only a secure context has a clipboard.
for (const copyable of navigator.clipboard ? document.querySelectorAll(".copyable") : []) {
  const button = document.createElement("button");
  button.type = "button";
  button.className = "button quiet";
  button.textContent = "Copy";
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(copyable.querySelector("code").textContent);
    button.textContent = "Copied";
  });
  copyable.append(button);
}

// Going back keeps what was typed into the form that led to a question.
document.querySelector("[data-back]")?.addEventListener("click", (event) => {
  event.preventDefault();
  history.back();
});

// On a phone the menu is a strip that scrolls sideways.
const current = document.querySelector("[aria-current=page]");
current?.closest("ul").scrollTo({ left: current.offsetLeft - 48 });
