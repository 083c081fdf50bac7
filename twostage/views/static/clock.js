// Asks for the next slice of work as soon as the last one has been shown.

function render({ model }) {
  const ask = () => model.get("turn") && model.send({ turn: model.get("turn") });
  model.on("change:turn", ask);
  ask();
  return () => model.off("change:turn", ask);
}

export default { render };
