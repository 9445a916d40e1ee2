using System.Globalization;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>The <c>dmapf-schedule</c> file; see docs/delivery.md.</summary>
internal static class ScheduleJson
{
    public const string Format = "dmapf-schedule";
    private const int Version = 1;
    private static readonly string[] Kinds = ["move", "rotate", "wait", "load", "unload"];

    private static readonly Section File = new(
        "a schedule",
        Key.Label("format"),
        Key.Label("version"),
        Key.OptionalList("durations"),
        Key.RequiredList("agents"));

    private static readonly Section Times =
        new("durations", Key.Required("move"), Key.Required("rotate"), Key.Required("load"), Key.Required("unload"));
    private static readonly Section Agent =
        new("an agent", Key.Label("name"), Key.Required("start"), Key.Required("facing"), Key.OptionalList("actions"));

    private static readonly Section Action = new(
        "an action",
        Key.Required("type"),
        Key.Required("start"),
        Key.Required("end"),
        Key.Label("to"),
        Key.Label("facing"),
        Key.Label("task"),
        Key.Label("standby"));

    private static readonly Schema Schema = new(File, Times, Agent, Action);

    public static string WordOf(ActionKind kind) => Kinds[(int)kind];

    public static Schedule Read(InputFile file)
    {
        var json = JsonCursor.Open(file, Schema, Format, $"{Mention.WriteSchedule} writes one");
        List<AgentSchedule>? agents = null;
        Durations? durations = null;
        json.ExpectObject(File);
        while (json.NextFileProperty(Format, Version, out var property))
        {
            switch (property)
            {
                case "durations":
                    durations = ReadDurations(ref json);
                    break;
                case "agents":
                    agents = ReadAgents(ref json);
                    break;
            }
        }

        json.ExpectEnd();
        return new(agents ?? throw file.Fault("a schedule needs a list of agents"), durations)
        {
            Warnings = file.Warnings.All,
        };
    }

    public static void Write(Schedule schedule, Stream stream) =>
        JsonLines.WriteFile(stream, Format, Version, (json, lines) =>
        {
            WriteDurations(json, schedule.Durations);
            lines.WriteList("agents", schedule.Agents, (_, agent) => WriteAgent(json, lines, agent));
        });

    private static Durations ReadDurations(ref JsonCursor json)
    {
        var durations = new Durations();
        json.ExpectObject(Times);
        while (json.NextProperty(out var property))
        {
            durations = property switch
            {
                "move" => durations with { Move = json.Number(property) },
                "rotate" => durations with { Rotate = json.Number(property) },
                "load" => durations with { Load = json.Number(property) },
                _ => durations with { Unload = json.Number(property) },
            };
        }

        try
        {
            durations.Check();
            return durations;
        }
        catch (InputException wrong)
        {
            throw json.Fault(wrong.Cause);
        }
    }

    private static List<AgentSchedule> ReadAgents(ref JsonCursor json)
    {
        List<AgentSchedule> agents = [];
        var actionsLeft = DeliveryLimits.Actions;
        json.ExpectArray("agents");
        while (json.NextItem())
        {
            if (agents.Count == DeliveryLimits.Agents)
                throw json.Fault($"the schedule has more than the limit of {DeliveryLimits.Agents} agents");
            var agent = ReadAgent(ref json, agents.Count.ToString(CultureInfo.InvariantCulture), actionsLeft);
            agents.Add(agent);
            actionsLeft -= agent.Actions.Count;
        }

        return agents;
    }

    private static AgentSchedule ReadAgent(ref JsonCursor json, string name, int mostActions)
    {
        string? start = null;
        double? facing = null;
        List<ScheduleAction> actions = [];
        json.ExpectObject(Agent);
        while (json.NextProperty(out var property))
        {
            switch (property)
            {
                case "name":
                    name = json.Name(property);
                    break;
                case "start":
                    start = json.Name(property);
                    break;
                case "facing":
                    facing = json.Number(property);
                    break;
                case "actions":
                    ReadActions(ref json, actions, mostActions);
                    break;
            }
        }

        if (start is null || facing is null)
            throw json.Fault("an agent needs a start and a facing");
        return new(name, start, facing.Value, actions);
    }

    private static void ReadActions(ref JsonCursor json, List<ScheduleAction> actions, int mostActions)
    {
        json.ExpectArray("actions");
        while (json.NextItem())
        {
            if (actions.Count >= mostActions)
                throw json.Fault($"the schedule has more than the limit of {DeliveryLimits.Actions} actions");
            actions.Add(ReadAction(ref json));
        }
    }

    private static ScheduleAction ReadAction(ref JsonCursor json)
    {
        string? type = null, to = null;
        double? start = null, end = null, facing = null;
        int? task = null;
        var standby = false;
        json.ExpectObject(Action);
        while (json.NextProperty(out var property))
        {
            switch (property)
            {
                case "type":
                    type = json.String(property);
                    break;
                case "to":
                    to = json.Name(property);
                    break;
                case "start":
                    start = json.Number(property);
                    break;
                case "end":
                    end = json.Number(property);
                    break;
                case "facing":
                    facing = json.Number(property);
                    break;
                case "task":
                    task = json.Int(property);
                    break;
                case "standby":
                    standby = json.Bool(property);
                    break;
            }
        }

        if (start is null || end is null)
            throw json.Fault("an action needs a start and an end");
        var action = new ScheduleAction((ActionKind)Array.IndexOf(Kinds, type), start.Value, end.Value);
        var unused = action.Kind switch
        {
            not ActionKind.Move when to is not null => "to",
            not ActionKind.Rotate when facing is not null => "facing",
            not (ActionKind.Load or ActionKind.Unload) when task is not null => "task",
            not ActionKind.Wait when standby => "standby",
            _ => null,
        };
        if (unused is not null)
            json.WarnOfSkipped(unused, $"an action of type {InputFile.Quote(type)}");
        return action.Kind switch
        {
            ActionKind.Move =>
                action with { To = to ?? throw json.Fault("a move needs \"to\", the node that it drives to") },
            ActionKind.Rotate =>
                action with { Facing = facing ?? throw json.Fault("a rotation needs the facing that it turns to") },
            ActionKind.Wait => action with { Standby = standby },
            ActionKind.Load or ActionKind.Unload =>
                action with { Task = task ?? throw json.Fault($"to {type}, an action needs the index of its task") },
            _ =>
                throw json.Fault(
                    $"an action's type must be one of {string.Join(", ", Kinds)}, not {InputFile.Quote(type)}"),
        };
    }

    private static void WriteDurations(Utf8JsonWriter json, Durations durations)
    {
        json.WriteStartObject("durations");
        json.WriteNumber("move", durations.Move);
        json.WriteNumber("rotate", durations.Rotate);
        json.WriteNumber("load", durations.Load);
        json.WriteNumber("unload", durations.Unload);
        json.WriteEndObject();
    }

    private static void WriteAgent(Utf8JsonWriter json, JsonLines lines, AgentSchedule agent)
    {
        json.WriteStartObject();
        json.WriteString("name", agent.Name);
        json.WriteString("start", agent.Start);
        json.WriteNumber("facing", agent.Facing);
        lines.WriteList("actions", agent.Actions, WriteAction);
        json.WriteEndObject();
    }

    private static void WriteAction(Utf8JsonWriter json, ScheduleAction action)
    {
        json.WriteStartObject();
        json.WriteString("type"u8, WordOf(action.Kind));
        if (action.Kind == ActionKind.Move)
            json.WriteString("to"u8, action.To);
        else if (action.Kind == ActionKind.Rotate)
            json.WriteNumber("facing"u8, action.Facing);
        else if (action.Kind != ActionKind.Wait)
            json.WriteNumber("task"u8, action.Task);
        else if (action.Standby)
            json.WriteBoolean("standby"u8, true);
        json.WriteNumber("start"u8, action.Start);
        json.WriteNumber("end"u8, action.End);
        json.WriteEndObject();
    }
}
