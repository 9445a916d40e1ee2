namespace DistributedMapf.Silo;

/// <summary>
/// Values of a type that stands in the API as its file does. <see cref="SchemaInference"/> derives the type's schema
/// from what the file's own writer makes of them. Between them they make it write every key, and give each number that
/// need not be whole a fraction. A test fails if a file's reader knows a key that they do not bring out.
/// </summary>
/// <param name="Values">The samples. They need not make sense as plans or schedules.</param>
/// <param name="Enums">The enums whose members the file names, since a writer leaves some of those out.</param>
internal sealed record FileSamples(object[] Values, params Type[] Enums)
{
    private const string Name = SchemaInference.AnyText;
    private const string OtherName = SchemaInference.AnyText + " too";
    private const double Fraction = 0.5;

    private static readonly Place Cell = new(0, 0);
    private static readonly Place Vertex = new(Name);

    /// <summary>Null for a type that the framework describes by itself.</summary>
    public static FileSamples? Of(Type type) => type switch
    {
        _ when type == typeof(Place) => new([Cell, Vertex]),
        _ when type == typeof(Plan) => new([SamplePlan()], typeof(AtGoal)),
        _ when type == typeof(ExecutionGraph) => new([SampleGraph()], typeof(GraphKind), typeof(ExecutionModel)),
        _ when type == typeof(RecordedDelays) => new([new RecordedDelays([[], [1, 2]])]),
        _ when type == typeof(Site) => new([SampleSite()], typeof(NodeRole)),
        _ when type == typeof(Schedule) => new([SampleSchedule()], typeof(ActionKind)),
        _ => null,
    };

    private static Plan SamplePlan() =>
        Plan.Continuous([(Name, [(Cell, 0), (Vertex, Fraction)])], radius: Fraction, AtGoal.Vanish);

    private static ExecutionGraph SampleGraph()
    {
        var routes = RouteSet.Of(new Plan([(Name, [Cell, Vertex])]));
        return new(GraphKind.Btpg, ExecutionModel.Strict, routes, [new GraphEdge()], [new SharedRun()]);
    }

    private static Site SampleSite()
    {
        SiteNode[] nodes =
        [
            new(Name, Fraction, Fraction, NodeRole.Parking, Facing: Fraction),
            new(OtherName, 0, 0),
        ];
        return new(nodes, [(Name, OtherName)]);
    }

    private static Schedule SampleSchedule()
    {
        var actions = Enum.GetValues<ActionKind>()
            .Select(kind =>
                new ScheduleAction(kind, Fraction, Fraction) { To = Name, Facing = Fraction, Standby = true });
        var durations = new Durations { Move = Fraction, Rotate = Fraction, Load = Fraction, Unload = Fraction };
        return new([new(Name, Name, Fraction, [.. actions])], durations);
    }
}
