// A file of its own, so that a page which needs only vectors is bundled without zod.
import { z } from "zod";

export const vec3Schema = z.tuple([z.number(), z.number(), z.number()]).readonly();
