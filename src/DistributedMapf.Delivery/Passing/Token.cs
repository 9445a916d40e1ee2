using System.Diagnostics;
using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// The status management token. Its state is the clock, a record of each agent and a count of the tasks taken from
/// each flow, so its size does not grow with the tasks done. The paper's tables are indexes of that state: the
/// reservation table (<see cref="Reservations"/>), the task table (<see cref="DemandFor"/>), the standby table
/// (<see cref="IsRouteEnd"/>) and the crowded list (<see cref="CrowdedCount"/>).
/// Invariant: no two routes end on one node.
/// The paper's agents poll the token. Here it goes to an agent when that agent's answer may have changed: at its wake
/// time, or when another has changed the token.
/// </summary>
internal sealed class Token
{
    private const int Nobody = -1;

    private readonly DeliveryModel model;
    private readonly AgentRecord[] agents;
    private readonly int[] takenFromFlow;

    /// <summary>For each node, the agent whose route ends there, or <see cref="Nobody"/>.</summary>
    private readonly int[] endingAt;
    private readonly int[] demand;

    private Token(DeliveryModel model, long alpha, AgentRecord[] agents, int[] takenFromFlow)
    {
        this.model = model;
        this.agents = agents;
        this.takenFromFlow = takenFromFlow;
        Alpha = alpha;
        Reservations = new(model.Graph.Lanes, model.Headway);
        demand = new int[model.Graph.NodeCount];
        endingAt = new int[model.Graph.NodeCount];
        Array.Fill(endingAt, Nobody);
        for (var agent = 0; agent < agents.Length; agent++)
            AddToTables(agent);
    }

    /// <summary>How far from an endpoint its standby nodes may lie, in the unit of <see cref="Lane.Length"/>.</summary>
    public long Alpha { get; }

    public long Now { get; private set; }

    /// <summary>The agent whose turn it is, until the run is over.</summary>
    public int Holder { get; private set; }

    public bool IsOver => Holder == Nobody;

    public long TurnNumber { get; private set; }

    public TrialTotals Totals { get; private set; }

    public ReadOnlySpan<AgentRecord> Agents => agents;

    public ref readonly AgentRecord HolderRecord => ref agents[Holder];

    public Reservations Reservations { get; }

    /// <summary>The length of the crowded list.</summary>
    public int CrowdedCount { get; private set; }

    /// <summary>The token at the start, when all agents are parked.</summary>
    public static Token Start(DeliveryModel model, int fleetSize, long alpha)
    {
        var agents = new AgentRecord[fleetSize];
        for (var agent = 0; agent < fleetSize; agent++)
        {
            var route = new ReservedRoute(model.StartOf(agent), []);
            agents[agent] = new(Assignment.Idle, route, TaskTakenAt: 0, WakeTime: 0, IsUpToDate: false);
        }

        var token = new Token(model, alpha, agents, new int[model.Tasks.Flows.Length]);
        token.Pass();
        return token;
    }

    public static Token Read(DeliveryModel model, BinaryReader reader)
    {
        var alpha = reader.ReadTicks();
        var agents = reader.ReadList(AgentRecord.Read);
        var takenFromFlow = reader.ReadInts();
        return new(model, alpha, agents, takenFromFlow)
        {
            Now = reader.ReadTicks(),
            Holder = reader.ReadInt(),
            TurnNumber = reader.ReadLong(),
            Totals = TrialTotals.Read(reader),
        };
    }

    /// <summary>Whether some agent's route ends on a node.</summary>
    public bool IsRouteEnd(int node) => endingAt[node] != Nobody;

    /// <summary>Whether no route but the holder's own ends on a node.</summary>
    public bool IsOpen(int node) => endingAt[node] == Nobody || endingAt[node] == Holder;

    /// <summary>The loads and unloads at an endpoint that agents have taken on and not yet begun.</summary>
    public int DemandFor(int endpoint) => demand[endpoint];

    /// <summary>The first task of a flow that nobody has taken, or <see cref="TaskIndex.None"/>.</summary>
    public int NextTaskOf(int flow)
    {
        var tasks = model.Tasks.Flows[flow];
        return takenFromFlow[flow] < tasks.Length ? tasks[takenFromFlow[flow]] : TaskIndex.None;
    }

    /// <summary>Takes in the holder's turn, and passes the token on.</summary>
    public void Apply(Turn turn)
    {
        if (turn.Steps is not null)
            ChangeRoute(turn.Assignment, turn.Steps);
        agents[Holder] = agents[Holder] with { WakeTime = turn.WakeTime, IsUpToDate = true };
        TurnNumber++;
        Pass();
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteTicks(Alpha);
        writer.WriteList(agents, (output, agent) => agent.Write(output));
        writer.WriteInts(takenFromFlow);
        writer.WriteTicks(Now);
        writer.WriteNumber(Holder);
        writer.WriteNumber(TurnNumber);
        Totals.Write(writer);
    }

    private void ChangeRoute(Assignment assignment, Step[] steps)
    {
        var before = agents[Holder];
        var after = before with
        {
            Assignment = assignment,
            Route = before.Route.Continue(Now, steps, expired: Now - model.Headway),
        };
        var takesTask = assignment.HasTask && assignment.Task != before.Assignment.Task;
        if (takesTask)
        {
            takenFromFlow[model.Tasks.FlowOf[assignment.Task]]++;
            after = after with { TaskTakenAt = Now };
        }

        RemoveFromTables(Holder);
        agents[Holder] = after;
        AddToTables(Holder);
        for (var agent = 0; agent < agents.Length; agent++)
            agents[agent] = agents[agent] with { IsUpToDate = false };

        Totals = Totals with
        {
            Steps = Totals.Steps + steps.Length - before.Route.CountUncommitted(Now),
            Latest = Math.Max(Totals.Latest, after.Route.EndTime),
        };
        if (steps is [.., { Kind: ActionKind.Unload } unload])
            Totals = Totals.WithUnload(unload.End, after.TaskTakenAt, model.Tasks.Releases[assignment.Task]);
    }

    private void AddToTables(int agent)
    {
        var route = agents[agent].Route;
        Debug.Assert(!IsRouteEnd(route.EndNode), "No two routes end on one node.");
        Reservations.Add(agent, route.Start, route.Steps);
        endingAt[route.EndNode] = agent;
        Count(agents[agent].Assignment, change: 1);
    }

    private void RemoveFromTables(int agent)
    {
        var route = agents[agent].Route;
        Reservations.Remove(agent, route.Start, route.Steps);
        endingAt[route.EndNode] = Nobody;
        Count(agents[agent].Assignment, change: -1);
    }

    private void Count(Assignment assignment, int change)
    {
        if (assignment.Stop == Stop.FreeStandby)
            CrowdedCount += change;
        if (!assignment.HasTask)
            return;
        demand[model.Tasks.Deliveries[assignment.Task]] += change;
        if (!assignment.IsLoaded || model.Options.HoldsPickupToTheEnd)
            demand[model.Tasks.Pickups[assignment.Task]] += change;
    }

    /// <summary>
    /// Gives the token to the agent whose claim comes first, and moves the clock on to when it is due.
    /// </summary>
    private void Pass()
    {
        var next = Nobody;
        var first = new Claim(Ticks.Never, Stop.Endpoint, TieBreaker: 0);
        var hasSeenParked = false;
        for (var agent = 0; agent < agents.Length; agent++)
        {
            ref readonly var record = ref agents[agent];

            // Parked agents with no task may all take the same tasks, so only the first of them is asked.
            var isParked = !record.Assignment.HasTask && record.Route.EndTime <= Now;
            if (isParked && hasSeenParked)
                continue;
            hasSeenParked |= isParked;
            var isDueNow = !record.IsUpToDate && MayReact(record.Assignment);
            var due = isDueNow ? Now : Math.Max(Now, record.WakeTime);
            if (due > first.Due)
                continue;

            // In a queue, the first to arrive goes first. Of those bound for parking the last does, so that a task
            // goes to an agent that is still out before a parked one.
            var stop = record.Assignment.Stop;
            var claim = new Claim(due, stop, stop == Stop.Parking ? -record.Route.EndTime : record.Route.EndTime);
            if (claim.IsBefore(first))
            {
                next = agent;
                first = claim;
            }
        }

        Holder = Totals.BreaksLimit ? Nobody : next;
        if (!IsOver)
            Now = first.Due;
    }

    /// <summary>Whether another agent's turn could make this one change its mind.</summary>
    private bool MayReact(Assignment assignment) => assignment.Stop switch
    {
        Stop.Endpoint => false,
        Stop.Standby => !IsRouteEnd(model.EndpointOf(assignment.Task, assignment.IsLoaded)),
        _ => true,
    };

    /// <summary>An agent's claim to the next turn. Claims are compared field by field.</summary>
    private readonly record struct Claim(long Due, Stop Stop, long TieBreaker)
    {
        public bool IsBefore(in Claim other)
        {
            if (Due != other.Due)
                return Due < other.Due;
            return Stop != other.Stop ? Stop < other.Stop : TieBreaker < other.TieBreaker;
        }
    }
}
