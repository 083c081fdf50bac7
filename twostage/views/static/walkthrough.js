// Connects the player to the kernel.

function render({ model, el }) {
  const run = () => model.get("tape").run;
  const player = new Player(el.appendChild(document.createElement("div")), (batch) => model.send({ run: run(), batch }));
  const load = (toEnd) => player.load(model.get("tape").setup, [model.get("tape").batch], toEnd);
  const solvedAgain = () => load(true);
  const receive = (message) => {
    if (message.run === run() && message.index === player.tape.batches) player.receive(message.batch);
  };
  model.on("change:tape", solvedAgain);
  model.on("msg:custom", receive);
  load(false);
  return () => {
    player.pause();
    model.off("change:tape", solvedAgain);
    model.off("msg:custom", receive);
  };
}

export default { render };
