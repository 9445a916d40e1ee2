using System.Text.Json.Nodes;
using DistributedMapf.Contracts;
using DistributedMapf.Formats;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using static Microsoft.OpenApi.JsonSchemaType;

namespace DistributedMapf.Silo;

/// <summary>The OpenAPI document is made from the routes and their types. This adds what those do not show.</summary>
internal static class ApiDocument
{
    private const string Token = "token";

    public static RouteHandlerBuilder Named(this RouteHandlerBuilder route, string name, string summary) => route.WithName(name).WithSummary(summary);

    public static void Configure(OpenApiOptions options)
    {
        options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new() { Title = "DistributedMapf", Version = "1", Description = "Plans paths for robot fleets, and tells robots how far they may drive." };
            document.AddComponent<IOpenApiSecurityScheme>(Token, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer", Description = "The silo's DMAPF_TOKEN, if it has one." });
            document.Security = [new() { [new(Token, document)] = [] }];
            return Task.CompletedTask;
        });
        options.AddOperationTransformer(async (operation, context, cancellation) =>
        {
            operation.RequestBody?.Content?.Remove(Body.AnyType);
            context.Document?.AddComponent<IOpenApiSchema>(nameof(ProblemDetails), await context.GetOrCreateSchemaAsync(typeof(ProblemDetails), null, cancellation));
            (operation.Responses ??= [])["default"] = Response("An error. The call may be repeated after 429 and 503.", "application/problem+json", new OpenApiSchemaReference(nameof(ProblemDetails), context.Document));
        });
        options.AddSchemaTransformer((schema, context, _) =>
        {
            Describe(schema, context.JsonTypeInfo.Type);
            return Task.CompletedTask;
        });
    }

    /// <summary>A job's result has the type of its kind.</summary>
    public static async Task DescribeResultsAsync(OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        List<IOpenApiSchema> results = [];
        foreach (var type in Enum.GetValues<JobKind>().Select(kind => JobKinds.TypesOf(kind).Result))
        {
            context.Document?.AddComponent<IOpenApiSchema>(type.Name, await context.GetOrCreateSchemaAsync(type, null, cancellation));
            results.Add(new OpenApiSchemaReference(type.Name, context.Document));
        }

        (operation.Responses ??= [])["200"] = Response("The result.", "application/json", new OpenApiSchema { AnyOf = results });
    }

    private static OpenApiResponse Response(string description, string type, IOpenApiSchema schema) =>
        new() { Description = description, Content = new Dictionary<string, OpenApiMediaType> { [type] = new() { Schema = schema } } };

    /// <summary>The types that have converters of their own.</summary>
    private static void Describe(OpenApiSchema schema, Type type)
    {
        if (type == typeof(TimeSpan) || type == typeof(TimeSpan?))
        {
            (schema.Type, schema.Pattern) = (type == typeof(TimeSpan) ? Number : Number | Null, null);
        }
        else if (type == typeof(Place))
        {
            schema.AnyOf = PlaceSchema().AnyOf;
        }
        else if (typeof(IEnumerable<Place>).IsAssignableFrom(type))
        {
            schema.Items = PlaceSchema();
        }
        else if (type == typeof(Plan))
        {
            var agent = Fill(new(), ("name", Of(JsonSchemaType.String)), ("path", ListOf(PlaceSchema())), ("times", ListOf(Of(Number))));
            Fill(schema, ("format", Words("dmapf-plan")), ("version", Of(Integer)), ("atGoal", Words("stay", "vanish")), ("radius", Of(Number)), ("agents", ListOf(agent)));
        }
        else if (type == typeof(ExecutionGraph))
        {
            var agent = Fill(new(), ("name", Of(JsonSchemaType.String)), ("route", ListOf(PlaceSchema())), ("times", ListOf(Of(Integer))));
            var pair = Fill(new(), ("first", Of(Integer)), ("firstIndex", Of(Integer)), ("second", Of(Integer)), ("secondIndex", Of(Integer)), ("length", Of(Integer)), ("opposite", Of(JsonSchemaType.Boolean)));
            Fill(
                schema,
                ("format", Words("dmapf-graph")),
                ("version", Of(Integer)),
                ("kind", Words("btpg", "tpg", "adg")),
                ("model", Words("strict", "lockstep")),
                ("agents", ListOf(agent)),
                ("edges", ListOf(ListOf(Of(Integer), 4))),
                ("pairs", ListOf(pair)));
        }
        else if (type == typeof(Site))
        {
            var node = Fill(new(), ("id", Of(JsonSchemaType.String)), ("x", Of(Number)), ("y", Of(Number)), ("role", Words([.. Enum.GetValues<NodeRole>().Select(SiteJson.WordOf)])), ("facing", Of(Number)));
            Fill(schema, ("format", Words("dmapf-site")), ("version", Of(Integer)), ("nodes", ListOf(node)), ("edges", ListOf(ListOf(Of(JsonSchemaType.String), 2))));
        }
        else if (type == typeof(Schedule))
        {
            var kinds = Words([.. Enum.GetValues<ActionKind>().Select(ScheduleJson.WordOf)]);
            var action = Fill(new(), ("type", kinds), ("start", Of(Number)), ("end", Of(Number)), ("to", Of(JsonSchemaType.String)), ("facing", Of(Number)), ("task", Of(Integer)), ("standby", Of(JsonSchemaType.Boolean)));
            var agent = Fill(new(), ("name", Of(JsonSchemaType.String)), ("start", Of(JsonSchemaType.String)), ("facing", Of(Number)), ("actions", ListOf(action)));
            var durations = Fill(new(), ("move", Of(Number)), ("rotate", Of(Number)), ("load", Of(Number)), ("unload", Of(Number)));
            Fill(schema, ("format", Words("dmapf-schedule")), ("version", Of(Integer)), ("durations", durations), ("agents", ListOf(agent)));
        }
    }

    private static OpenApiSchema PlaceSchema() => new() { AnyOf = [ListOf(Of(Integer), 2), Of(JsonSchemaType.String)] };

    private static OpenApiSchema Of(JsonSchemaType type) => new() { Type = type };

    private static OpenApiSchema Words(params string[] words) => new() { Type = JsonSchemaType.String, Enum = [.. words.Select(word => (JsonNode)word)] };

    private static OpenApiSchema ListOf(OpenApiSchema items, int? length = null) => new() { Type = JsonSchemaType.Array, Items = items, MinItems = length, MaxItems = length };

    private static OpenApiSchema Fill(OpenApiSchema schema, params (string Name, OpenApiSchema Schema)[] fields)
    {
        schema.Type = JsonSchemaType.Object;
        schema.Properties = fields.ToDictionary(field => field.Name, IOpenApiSchema (field) => field.Schema);
        return schema;
    }
}
