import { Option, type Command } from 'commander';

/** What `addLabAccess` adds to a command's options. */
export interface LabAccessFlags {
  readonly token?: string;
  readonly tls?: boolean;
  readonly tlsCa?: string;
}

/** What `addLabFlags` adds. */
export interface LabFlags extends LabAccessFlags {
  readonly lab: string;
  readonly json?: boolean;
}

/** For any command that has `--lab`. */
export function addLabAccess(command: Command): Command {
  return command
    .option('--token <token>', "the lab's token; HDMI_LAB_TOKEN keeps it off the command line")
    .option('--tls', "reach the lab over TLS, trusting the system's authorities")
    .option('--tls-ca <file>', 'reach the lab over TLS, trusting this certificate (or HDMI_LAB_TLS_CA)');
}

/** For a command that runs jobs here, on a private bus or on a lab. */
export function addRunnerOptions(command: Command): Command {
  const transport = new Option(
    '--transport <kind>',
    'local: in this process; nats: as six services on a private broker',
  );
  command.addOption(transport.choices(['local', 'nats']).conflicts('lab'));
  return addLabAccess(command.option('--lab <host:port>', 'submit to a running lab'));
}

/** For a command that does nothing but talk to a lab. */
export function addLabFlags(command: Command): Command {
  const lab = new Option('--lab <host:port>', "the lab's controller")
    .env('HDMI_LAB_ADDRESS')
    .default('localhost:50051');
  return addLabAccess(command.addOption(lab)).option('--json', 'print one JSON document');
}
