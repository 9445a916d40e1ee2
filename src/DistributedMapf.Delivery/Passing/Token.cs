using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// The status management token. Its state is the clock, each agent's own state and a count of the tasks taken from each
/// lane; its size does not grow with the tasks done. The paper's tables are indexes of that state: the reservation table
/// (<see cref="Reservations"/>), the task table (<see cref="DemandFor"/>), the standby table (<see cref="HolderOf"/>)
/// and the crowded list (<see cref="Crowded"/>).
/// The paper's agents poll it. Here it goes to an agent when that agent's answer may have changed: at its alarm, or
/// when another has changed the token.
/// </summary>
internal sealed class Token
{
    private readonly Scene scene;
    private readonly AgentState[] agents;
    private readonly int[] taken;
    private readonly int[] holders;
    private readonly int[] demand;

    public Token(Scene scene, int fleet, long alpha)
        : this(scene, alpha, [.. Enumerable.Range(0, fleet).Select(agent => new AgentState(new(Errand.Home, -1, false), new(scene.StartOf(agent), []), 0, 0, false))], new int[scene.Tasks.Lanes.Length]) => Pass();

    private Token(Scene scene, long alpha, AgentState[] agents, int[] taken)
    {
        (this.scene, Alpha, this.agents, this.taken) = (scene, alpha, agents, taken);
        (holders, demand, Reservations) = (new int[scene.Layout.NodeCount], new int[scene.Layout.NodeCount], new(scene.Layout, scene.Clearance));
        Array.Fill(holders, -1);
        for (var agent = 0; agent < agents.Length; agent++)
            Index(agent, 1);
    }

    public long Alpha { get; }

    public long Now { get; private set; }

    /// <summary>Whose turn it is; -1 once the run is over.</summary>
    public int Bearer { get; private set; }

    public long TurnNumber { get; private set; }

    public Tally Tally { get; private set; }

    public ReadOnlySpan<AgentState> Agents => agents;

    public Reservations Reservations { get; }

    /// <summary>The length of the crowded list.</summary>
    public int Crowded { get; private set; }

    public static Token Read(Scene scene, BinaryReader reader) => new(scene, reader.ReadTicks(), reader.ReadList(AgentState.Read), reader.ReadInts())
    {
        Now = reader.ReadTicks(),
        Bearer = reader.ReadInt(),
        TurnNumber = reader.ReadLong(),
        Tally = Tally.Read(reader),
    };

    /// <summary>The agent whose route ends on a node, or -1.</summary>
    public int HolderOf(int node) => holders[node];

    /// <summary>Whether no route but the bearer's own ends on a node.</summary>
    public bool IsOpen(int node) => holders[node] < 0 || holders[node] == Bearer;

    /// <summary>The loads and unloads at an endpoint that agents have taken on and not yet begun.</summary>
    public int DemandFor(int endpoint) => demand[endpoint];

    /// <summary>The next task of a lane, or -1.</summary>
    public int HeadOf(int lane) => taken[lane] < scene.Tasks.Lanes[lane].Length ? scene.Tasks.Lanes[lane][taken[lane]] : -1;

    /// <summary>Takes in the bearer's turn, and passes the token on.</summary>
    public void Apply(Turn turn)
    {
        if (turn.Steps is not null)
            Change(turn.Duty, turn.Steps);
        agents[Bearer] = agents[Bearer] with { Alarm = turn.Alarm, UpToDate = true };
        TurnNumber++;
        Pass();
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteTicks(Alpha);
        writer.WriteList(agents, (output, agent) => agent.Write(output));
        writer.WriteInts(taken);
        writer.WriteTicks(Now);
        writer.WriteNumber(Bearer);
        writer.WriteNumber(TurnNumber);
        Tally.Write(writer);
    }

    private void Change(Duty duty, Step[] steps)
    {
        var before = agents[Bearer];
        var takes = duty.Task >= 0 && duty.Task != before.Duty.Task;
        if (takes)
            taken[scene.Tasks.LaneOf[duty.Task]]++;
        var after = before with { Duty = duty, Route = before.Route.Continue(Now, steps, Now - scene.Clearance), TakenAt = takes ? Now : before.TakenAt };
        Index(Bearer, -1);
        agents[Bearer] = after;
        Index(Bearer, 1);
        for (var agent = 0; agent < agents.Length; agent++)
            agents[agent] = agents[agent] with { UpToDate = false };

        var dropped = before.Route.Steps.Length - before.Route.Committed(Now).Length;
        Tally = Tally with { Steps = Tally.Steps + steps.Length - dropped, Latest = Math.Max(Tally.Latest, after.Route.End) };
        if (steps is [.., { Kind: ActionKind.Unload } unload])
            Tally = Tally.WithUnload(unload.End, after.TakenAt, scene.Tasks.Releases[duty.Task]);
    }

    /// <summary>Adds an agent's state to the tables, or with a sign of -1 takes it out.</summary>
    private void Index(int agent, int sign)
    {
        var (duty, route) = (agents[agent].Duty, agents[agent].Route);
        if (sign > 0)
            Reservations.Add(agent, route);
        else
            Reservations.Remove(agent, route);
        holders[route.Rest] = sign > 0 ? agent : -1;
        Crowded += duty.Errand == Errand.Refuge ? sign : 0;
        if (duty.Task < 0)
            return;
        demand[scene.Tasks.Deliveries[duty.Task]] += sign;
        demand[scene.Tasks.Pickups[duty.Task]] += duty.Loaded && !scene.Options.HoldsPickupToTheEnd ? 0 : sign;
    }

    /// <summary>
    /// Gives the token to the agent that is due first, and then by errand. In a queue, the first to arrive goes first.
    /// Of those bound for home the last does, so that a task goes to an agent that is still out before a parked one.
    /// </summary>
    private void Pass()
    {
        var (bearer, first, anyParked) = (-1, (Due: Ticks.Forever, Errand: Errand.Endpoint, Rank: 0L), false);
        for (var agent = 0; agent < agents.Length; agent++)
        {
            ref readonly var state = ref agents[agent];

            // Parked agents with no task may all take the same tasks, so the first speaks for the rest.
            var isParked = state.Duty.Task < 0 && state.Route.End <= Now;
            if (isParked && anyParked)
                continue;
            anyParked |= isParked;
            var due = !state.UpToDate && MayReact(state.Duty) ? Now : Math.Max(Now, state.Alarm);
            var rank = state.Duty.Errand == Errand.Home ? -state.Route.End : state.Route.End;
            if (due < first.Due || (due == first.Due && (state.Duty.Errand < first.Errand || (state.Duty.Errand == first.Errand && rank < first.Rank))))
                (bearer, first) = (agent, (due, state.Duty.Errand, rank));
        }

        (Bearer, Now) = bearer < 0 || Tally.BreaksLimit ? (-1, Now) : (bearer, first.Due);
    }

    private bool MayReact(Duty duty) => duty.Errand switch
    {
        Errand.Endpoint => false,
        Errand.Queue => holders[scene.EndpointOf(duty.Task, duty.Loaded)] < 0,
        _ => true,
    };
}
