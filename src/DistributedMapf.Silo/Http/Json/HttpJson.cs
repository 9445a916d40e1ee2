using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using DistributedMapf.Formats;

namespace DistributedMapf.Silo;

/// <summary>
/// The JSON of the HTTP API. Options, statuses and results are the library's own types, so a new property needs no work
/// here. Times are numbers of seconds, and plans, graphs, delays, sites and schedules stand as their files do.
/// </summary>
internal static class HttpJson
{
    private const double LongestSeconds = 1e9;

    /// <summary>Skips unknown fields, so that a robot may send more than it is asked for.</summary>
    public static JsonSerializerOptions Lenient { get; } = ForReading(JsonUnmappedMemberHandling.Skip);

    /// <summary>Refuses unknown fields, so that a mistyped option is not silently ignored.</summary>
    public static JsonSerializerOptions Strict { get; } = ForReading(JsonUnmappedMemberHandling.Disallow);

    public static void Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        options.TypeInfoResolver = new DefaultJsonTypeInfoResolver
        {
            Modifiers = { NameDurations, AddTotals, OmitProblem, ResultWarnings.AddField, MessageFields.Respell },
        };
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
        options.Converters.Add(new SecondsConverter());
        options.Converters.Add(new PlaceConverter());
        options.Converters.Add(
            new InlineFileConverter<Plan>("plan", file => PlanFile.Read(file, null), PlanJson.Write));
        options.Converters.Add(new InlineFileConverter<ExecutionGraph>("graph", GraphJson.Read, GraphJson.Write));
        options.Converters.Add(new InlineFileConverter<RecordedDelays>("recorded", DelayJson.Read, DelayJson.Write));
        options.Converters.Add(new InlineFileConverter<Site>("site", SiteJson.Read, SiteJson.Write));
        options.Converters.Add(new InlineFileConverter<Schedule>("schedule", ScheduleJson.Read, ScheduleJson.Write));
    }

    /// <summary>
    /// Brings any number into a range that a time can hold. The options' own checks then refuse a time of 0.
    /// </summary>
    public static TimeSpan Seconds(double seconds) =>
        TimeSpan.FromSeconds(double.IsNaN(seconds) ? 0 : Math.Clamp(seconds, 0, LongestSeconds));

    private static JsonSerializerOptions ForReading(JsonUnmappedMemberHandling unknown)
    {
        var options = new JsonSerializerOptions
        {
            UnmappedMemberHandling = unknown,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            AllowOutOfOrderMetadataProperties = true,
            AllowDuplicateProperties = false,
        };
        options.Converters.Add(new EnumNameConverter());
        Configure(options);
        options.TypeInfoResolver = options.TypeInfoResolver?.WithAddedModifier(TolerateOtherEpochs);
        return options;
    }

    /// <summary>Names each time by its unit, as the command line's JSON and the settings do.</summary>
    private static void NameDurations(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            if (property.PropertyType == typeof(TimeSpan) || property.PropertyType == typeof(TimeSpan?))
                property.Name = NameInSeconds(property.Name);
        }
    }

    /// <summary>
    /// For example, <c>workerTime</c> becomes <c>workerSeconds</c>, and <c>silence</c> <c>silenceSeconds</c>.
    /// </summary>
    private static string NameInSeconds(string name)
    {
        const string Suffix = "Time";
        if (name == "elapsed")
            return "seconds";
        var stem = name.EndsWith(Suffix, StringComparison.Ordinal) ? name[..^Suffix.Length] : name;
        return $"{stem}Seconds";
    }

    /// <summary>
    /// A report may have fields of the robot's own, so its <c>epoch</c> may be something else, such as a date.
    /// </summary>
    private static void TolerateOtherEpochs(JsonTypeInfo type)
    {
        if (type.Type == typeof(ProgressReport))
            type.Properties.Single(property => property.Name == "epoch").CustomConverter = new EpochConverter();
    }

    /// <summary>
    /// Adds the numbers that the SDK's callers read off a plan or a schedule, whose files do not hold them.
    /// </summary>
    private static void AddTotals(JsonTypeInfo type)
    {
        Add<SolveResult>("cost", result => result.Plan?.Cost);
        Add<SolveResult>("makespan", result => result.Plan?.Makespan);
        Add<DeliveryResult>("makespan", result => result.Chosen?.Makespan);
        Add<DeliveryResult>("delivered", result => result.Schedule?.Delivered ?? 0);

        void Add<TResult>(string name, Func<TResult, double?> total)
        {
            if (type.Type != typeof(TResult))
                return;
            var property = type.CreateJsonPropertyInfo(typeof(double?), name);
            property.Get = result => total((TResult)result);
            type.Properties.Add(property);
        }
    }

    /// <summary>The caller has sent the problem, and has no need to get it back.</summary>
    private static void OmitProblem(JsonTypeInfo type)
    {
        foreach (var problem in type.Properties.Where(property => property.PropertyType == typeof(Problem)).ToList())
            type.Properties.Remove(problem);
    }

    private sealed class SecondsConverter : JsonConverter<TimeSpan>
    {
        public override TimeSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Seconds(reader.GetDouble());

        public override void Write(Utf8JsonWriter writer, TimeSpan value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(Math.Round(value.TotalSeconds, 6));
    }

    /// <summary>
    /// Reads anything but a whole number from 0 up as a report without an epoch, which is always safe.
    /// </summary>
    private sealed class EpochConverter : JsonConverter<int?>
    {
        public override int? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out var number))
                return double.IsInteger(number) && number is >= 0 and <= int.MaxValue ? (int)number : null;
            reader.Skip();
            return null;
        }

        public override void Write(Utf8JsonWriter writer, int? value, JsonSerializerOptions options) =>
            throw new NotSupportedException("reports are only read");
    }

    private sealed class PlaceConverter : JsonConverter<Place>
    {
        public override Place Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType == JsonTokenType.String)
                return new(reader.GetString() ?? "");
            var cell = JsonSerializer.Deserialize<int[]>(ref reader, options);
            return cell is [var x, var y] ? new(x, y) : throw new JsonException();
        }

        public override void Write(Utf8JsonWriter writer, Place value, JsonSerializerOptions options) =>
            PlanJson.WritePlace(writer, value);
    }

    /// <summary>Reads a file's JSON in place, or a string that holds its text.</summary>
    private sealed class InlineFileConverter<T>(string name, Func<InputFile, T> read, Action<T, Stream> write)
        : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var content = reader.TokenType == JsonTokenType.String
                ? Encoding.UTF8.GetBytes(reader.GetString() ?? "")
                : JsonBody.TakeValue(ref reader);
            return read(new InputFile(name, content));
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
        {
            using var file = new MemoryStream();
            write(value, file);
            writer.WriteRawValue(file.GetBuffer().AsSpan(0, (int)file.Length), skipInputValidation: true);
        }
    }
}
