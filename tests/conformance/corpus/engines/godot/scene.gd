# A scene with many passes: two kinds of shadow map, ambient occlusion, glow, a sky and particles.
extends Spatial


func _ready():
	add_camera()
	add_lights()
	add_solids()
	add_particles()


func add_camera():
	var camera = Camera.new()
	add_child(camera)
	camera.look_at_from_position(Vector3(3, 3, 6), Vector3(), Vector3.UP)
	var environment = Environment.new()
	environment.background_mode = Environment.BG_SKY
	environment.background_sky = ProceduralSky.new()
	environment.ssao_enabled = true
	environment.glow_enabled = true
	camera.environment = environment


func add_lights():
	var sun = DirectionalLight.new()
	sun.shadow_enabled = true
	add_child(sun)
	sun.rotation_degrees = Vector3(-50, 30, 0)
	var lamp = OmniLight.new()
	lamp.shadow_enabled = true
	add_child(lamp)
	lamp.translation = Vector3(0, 2, 2)


func add_solids():
	for i in range(5):
		var solid = MeshInstance.new()
		solid.mesh = SphereMesh.new() if i % 2 else CubeMesh.new()
		add_child(solid)
		solid.translation = Vector3(i * 1.5 - 3, 0, -i * 0.6)
	var ground = MeshInstance.new()
	ground.mesh = PlaneMesh.new()
	ground.scale = Vector3(8, 1, 8)
	ground.translation.y = -1
	add_child(ground)


func add_particles():
	var particles = Particles.new()
	particles.amount = 200
	particles.process_material = ParticlesMaterial.new()
	particles.process_material.initial_velocity = 4
	particles.draw_pass_1 = CubeMesh.new()
	particles.draw_pass_1.size = Vector3(0.2, 0.2, 0.2)
	particles.translation.y = 2
	add_child(particles)
