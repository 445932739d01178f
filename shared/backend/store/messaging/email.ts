import { SendEmailCommand } from "@aws-sdk/client-sesv2";
import type { Services } from "../../services.ts";
import type { PlainMessage } from "./topic.ts";

/** Whether SES or SNS answered with an error that asking again at once will not mend, such as a paused account. */
export function isRefusal(error: unknown): boolean {
  const { name = "", $metadata } = error as { name?: string; $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode ?? 0;
  return status >= 400 && status < 500 && status !== 429 && !/Throttl/.test(name);
}

/** Sends by SES, and gives false if SES refuses the message for good. `dispatch` comes back with a bounce. */
export async function sendEmail(
  { ses, settings, logger }: Services,
  address: string,
  dispatch: string,
  { subject, text }: PlainMessage,
): Promise<boolean> {
  if (!ses) throw new Error("This function has no SES client");
  try {
    await ses.send(
      new SendEmailCommand({
        FromEmailAddress: settings.EMAIL_SENDER,
        ConfigurationSetName: settings.EMAIL_CONFIGURATION_SET,
        Destination: { ToAddresses: [address] },
        Content: {
          Simple: { Subject: { Data: subject, Charset: "UTF-8" }, Body: { Text: { Data: text, Charset: "UTF-8" } } },
        },
        EmailTags: [{ Name: "dispatch", Value: dispatch }],
      }),
    );
    return true;
  } catch (error) {
    if (!(error instanceof Error && error.name === "MessageRejected")) throw error;
    logger.error("SES refused an email. In its sandbox, the sender and each recipient must be verified", { dispatch });
    return false;
  }
}
