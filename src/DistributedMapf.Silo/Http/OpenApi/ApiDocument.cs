using System.Text.Json;
using DistributedMapf.Contracts;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace DistributedMapf.Silo;

/// <summary>The OpenAPI document is made from the routes and their types. This adds what those do not show.</summary>
internal static class ApiDocument
{
    private const string Json = "application/json";
    private const string AnyContentType = "*/*";
    private const string TokenScheme = "token";

    public static RouteHandlerBuilder Named(this RouteHandlerBuilder route, string name, string summary) =>
        route.WithName(name).WithSummary(summary);

    /// <summary>
    /// Declares a route's body. Routing must let any content type through, but the document names JSON alone.
    /// </summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route)
        where T : notnull => route.Accepts<T>(Json, AnyContentType);

    public static void Configure(OpenApiOptions options)
    {
        options.AddDocumentTransformer((document, _, _) =>
        {
            DescribeApi(document);
            return Task.CompletedTask;
        });
        options.AddOperationTransformer(DescribeOperationAsync);
        options.AddSchemaTransformer((schema, context, _) =>
        {
            DescribeConvertedType(schema, context);
            return Task.CompletedTask;
        });
    }

    /// <summary>A job's result has the type of its kind.</summary>
    public static async Task DescribeResultsAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation)
    {
        List<IOpenApiSchema> results = [];
        foreach (var kind in Enum.GetValues<JobKind>())
            results.Add(await AddComponentAsync(JobKinds.TypesOf(kind).Result, context, cancellation));
        SetResponse(operation, "200", "The result.", Json, new OpenApiSchema { AnyOf = results });
    }

    private static void DescribeApi(OpenApiDocument document)
    {
        document.Info = new()
        {
            Title = "DistributedMapf",
            Version = "1",
            Description = "Plans paths for robot fleets, and tells robots how far they may drive.",
        };
        var bearer = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "The silo's DMAPF_TOKEN, if it has one.",
        };
        document.AddComponent<IOpenApiSecurityScheme>(TokenScheme, bearer);
        document.Security = [new() { [new(TokenScheme, document)] = [] }];
    }

    private static async Task DescribeOperationAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation)
    {
        const string Description = "An error. The call may be repeated after 429 and 503.";
        operation.RequestBody?.Content?.Remove(AnyContentType);
        var problem = await AddComponentAsync(typeof(ProblemDetails), context, cancellation);
        SetResponse(operation, "default", Description, "application/problem+json", problem);
    }

    /// <summary>
    /// The framework cannot see into a converter, so these types are described by what theirs writes.
    /// </summary>
    private static void DescribeConvertedType(OpenApiSchema schema, OpenApiSchemaTransformerContext context)
    {
        var type = context.JsonTypeInfo.Type;
        var options = context.JsonTypeInfo.Options;
        if (type == typeof(TimeSpan) || type == typeof(TimeSpan?))
        {
            schema.Type = type == typeof(TimeSpan)
                ? JsonSchemaType.Number
                : JsonSchemaType.Number | JsonSchemaType.Null;
            schema.Pattern = null;
        }
        else if (typeof(IEnumerable<Place>).IsAssignableFrom(type))
        {
            schema.Items = SchemaOf(typeof(Place), options);
        }
        else if (SchemaOf(type, options) is { } inferred)
        {
            // A result that may lack its plan or schedule has a null in its place. Missing delays are left out.
            var mayBeNull = context.JsonPropertyInfo?.IsGetNullable == true && type != typeof(RecordedDelays);
            schema.Type = mayBeNull ? inferred.Type | JsonSchemaType.Null : inferred.Type;
            schema.Properties = inferred.Properties;
            schema.AnyOf = inferred.AnyOf;
        }
    }

    private static OpenApiSchema? SchemaOf(Type type, JsonSerializerOptions options)
    {
        if (FileSamples.Of(type) is not { } samples)
            return null;
        return new SchemaInference(samples.Enums).OfItems([JsonSerializer.SerializeToElement(samples.Values, options)]);
    }

    private static async Task<OpenApiSchemaReference> AddComponentAsync(
        Type type,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation)
    {
        var schema = await context.GetOrCreateSchemaAsync(type, null, cancellation);
        context.Document?.AddComponent<IOpenApiSchema>(type.Name, schema);
        return new(type.Name, context.Document);
    }

    private static void SetResponse(
        OpenApiOperation operation,
        string status,
        string description,
        string contentType,
        IOpenApiSchema schema)
    {
        operation.Responses ??= [];
        operation.Responses[status] = new OpenApiResponse
        {
            Description = description,
            Content = new Dictionary<string, OpenApiMediaType> { [contentType] = new() { Schema = schema } },
        };
    }
}
