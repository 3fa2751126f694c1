import * as z from "zod/mini";
import { limits } from "../../core/limits.ts";
import { wholeNumberText } from "../../core/validation.ts";

/** Spring's paging parameters, which the user lists and the HAL resources share. */
export const pagingParameters = {
  page: z._default(wholeNumberText(0, 2 ** 31 - 1), 0),
  size: z._default(wholeNumberText(1, limits.pageSize), 20),
  sort: z.pipe(
    z.optional(z.union([z.string(), z.array(z.string())])),
    z.transform((sort) => [sort ?? []].flat()),
  ),
};

export const pagingSchema = z.object(pagingParameters);
export type Paging = z.infer<typeof pagingSchema>;
