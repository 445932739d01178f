import type { Route } from "../../http/route.ts";
import { accessRoutes } from "./access.ts";
import { operationRoutes } from "./operations.ts";
import { subscriptionRoutes } from "./subscriptions.ts";

export const ADMIN_ROUTES: Route[] = [...accessRoutes, ...operationRoutes, ...subscriptionRoutes];
