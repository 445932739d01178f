import { PublishCommand } from "@aws-sdk/client-sns";
import type { Services } from "../../services.ts";

/** Straight to a phone, and not by the topic, whose subscribers are the care teams. */
export async function sendText({ sns }: Services, PhoneNumber: string, Message: string): Promise<void> {
  const MessageAttributes = { "AWS.SNS.SMS.SMSType": { DataType: "String", StringValue: "Transactional" } };
  await sns.send(new PublishCommand({ PhoneNumber, Message, MessageAttributes }));
}
