import type { Question, View, Visit } from "../screen.ts";
import { Panel } from "./blocks.tsx";

/** Carries the form that was posted, so that saying yes posts it again. */
export function questionView(visit: Visit, question: Question, wasMistyped: boolean): View {
  const carried = [...visit.form.fields].filter(([name]) => name !== "confirmed");
  const content = (
    <Panel narrow>
      <form method="post" action={visit.here}>
        <div class="stack">{question.consequence}</div>
        {carried.map(([name, value]) => (
          <input type="hidden" name={name} value={value} />
        ))}
        {question.phrase === undefined ? (
          <input type="hidden" name="confirmed" value="yes" />
        ) : (
          <div>
            <label for="confirmed">
              Type <code>{question.phrase}</code> to confirm
            </label>
            <input id="confirmed" name="confirmed" required autocomplete="off" />
            {wasMistyped && (
              <div class="errorMessage" role="alert">
                That does not match.
              </div>
            )}
          </div>
        )}
        <div class="row">
          <button type="submit" class="button grave">
            {question.button}
          </button>
          <a class="button secondary" href={visit.here} data-back>
            Cancel
          </a>
        </div>
      </form>
    </Panel>
  );
  return { title: question.title, content };
}
